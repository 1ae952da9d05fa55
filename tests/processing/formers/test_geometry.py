import numpy as np
import pytest

from processing import formers

from ..rotating import match, radar, scatter, with_angles

WIDE_ANGLE = formers.keystone, formers.polar, formers.backprojection, formers.subaperture


@pytest.fixture(scope="module")
def scan():
    """A full circle about a centre 5 m from the antenna, 0.3 m short of the reference range."""
    points = scatter(6, 0.8, 4)
    history = radar(bandwidth_hz=2e9, cells=40, pulses=540, prf_hz=10, reference_range_m=5.3)
    return with_angles(history, lambda t: np.pi + t * np.pi / 27, points, 5.0, snr_db=10), points


@pytest.mark.parametrize("former", WIDE_ANGLE)
@pytest.mark.parametrize("step_interval_s", [0, 3e-5])
def test_known_angles_put_points_that_cross_cells_in_their_places(former, step_interval_s):
    points, amplitudes = scatter(9, 8, 2), np.linspace(1, 2, 9)
    history = radar(bandwidth_hz=1e9, step_interval_s=step_interval_s)
    history = with_angles(
        history, lambda t: 0.18 * t + 0.04 * t**2, points, 4000, amplitudes=amplitudes
    )
    levels_db, errors_m = match(former(history).image, points, 4000)
    assert levels_db == pytest.approx(20 * np.log10(amplitudes), abs=0.2)
    assert errors_m.max() < 0.01


@pytest.mark.parametrize("former", [formers.keystone, formers.subaperture])
def test_narrow_angle_formers_refuse_a_full_circle(scan, former):
    with pytest.raises(ValueError, match="use polar or backprojection"):
        former(scan[0])
