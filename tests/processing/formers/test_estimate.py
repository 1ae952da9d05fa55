from dataclasses import replace

import numpy as np
import pytest
from scipy.io import loadmat

from processing import PhaseHistory, focus, formers
from processing.formers import _estimate

from ..rotating import count_calls, match, radar, scatter, with_angles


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


@pytest.mark.parametrize("beyond_m", [-8, 8])
def test_the_centre_is_found_a_little_outside_the_targets_gate(beyond_m):
    points = scatter(8, 2, 1) + np.array([0, beyond_m])
    history = radar(bandwidth_hz=1e9, cells=256, pulses=256, reference_range_m=50 + beyond_m)
    history = with_angles(history, lambda t: 0.5 * t, points, 50, snr_db=10)
    found = formers.estimate_rotation(history).estimates
    assert found["rotation_centre_m"] == pytest.approx(50, abs=0.03)


def test_coarse_steps_in_a_deep_window_take_few_trial_images(monkeypatch):
    """Even the narrowest sector has a hundred depths of focus in this window."""
    history = radar(bandwidth_hz=1e9, cells=16, pulses=90, prf_hz=1, reference_range_m=5.1)
    history = with_angles(history, lambda t: 0.05 * t, [(0.1, 0), (0, 0.05)], 5.0)
    images = count_calls(monkeypatch, _estimate, "backprojection")
    assert formers.estimate_rotation(history).centre_m == pytest.approx(5, abs=0.01)
    assert len(images) < 50
