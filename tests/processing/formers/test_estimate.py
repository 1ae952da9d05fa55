from dataclasses import replace

import numpy as np
import pytest
from scipy.io import loadmat

from processing import PhaseHistory, focus

from ..rotating import match, observe, radar, scatter, slow_time, turning


def with_angles(history, angle_rad, points, centre_m, **options):
    seen = observe(history, turning(angle_rad, centre_m), points, **options)
    return replace(seen, angles_rad=angle_rad(slow_time(history)))


@pytest.fixture(scope="module")
def scan():
    """A full circle about a centre 5 m from the antenna, 0.3 m short of the reference range."""
    points = scatter(6, 0.8, 4)
    history = radar(bandwidth_hz=2e9, cells=40, pulses=540, prf_hz=10, reference_range_m=5.3)
    return with_angles(history, lambda t: np.pi + t * np.pi / 27, points, 5.0, snr_db=10), points


@pytest.mark.parametrize("order", ["forward", "backward", "stop and go"])
def test_a_full_circle_is_imaged_in_the_targets_coordinates(scan, order):
    history, points = scan
    if order == "backward":
        history = replace(
            history, samples=history.samples[::-1], angles_rad=history.angles_rad[::-1]
        )
    if order == "stop and go":
        stop, pulse = np.divmod(np.arange(2 * history.pulses), 2)
        history = replace(
            history,
            samples=history.samples[stop],
            angles_rad=history.angles_rad[stop],
            times_s=stop + pulse * 1e-4,
        )
    result = focus(history, oversample=4)
    levels_db, errors_m = match(result.image, points, 5.0)
    assert result.steps[-1].method == "backprojection"
    assert result.estimates["rotation_centre_m"] == pytest.approx(5.0, abs=0.003)
    assert abs(levels_db).max() < 0.4
    assert errors_m.max() < 0.002


def test_the_model_aircraft_turns_about_its_reference_range(measured):
    samples = loadmat(measured / "thz/Experiment_data_airplane.mat")["Sig"].T
    history = PhaseHistory(samples, 215.184e9 + 25.638e6 * np.arange(500), np.arange(300) / 2000)
    result = focus(replace(history, angles_rad=np.radians(0.01125) * np.arange(300)))
    assert result.steps[-1].method == "polar"
    assert result.after.peak_db > result.before.peak_db - 0.5
