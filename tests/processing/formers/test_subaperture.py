import numpy as np
import pytest

from processing import focus, formers

from ..passes import POINTS, RADAR, RANGE_M, SPEED_M_S, swerve_m
from ..rotating import flying, match, observe, radar, scatter, with_angles


@pytest.fixture(scope="module")
def buffeted():
    return observe(RADAR, flying(SPEED_M_S, RANGE_M, swerve_m=swerve_m), POINTS, snr_db=0)


def test_subapertures_are_sharp_only_with_the_swerves_removed(buffeted):
    sharp = focus(buffeted, autofocus="doppler-history", former="subaperture")
    levels_db, errors_m = match(sharp.image, POINTS, RANGE_M, slide=True)
    assert abs(levels_db).max() < 0.5
    assert errors_m.max() < 0.05
    blurred = focus(buffeted, autofocus="none", former="subaperture")
    assert blurred.steps[0].method == "straight-pass"
    assert blurred.after.peak_db < sharp.after.peak_db - 5


def test_a_wide_aperture_keeps_every_amplitude():
    points, history = scatter(4, 0.8, 1), radar(3e9, 1e9, 32, 200, 200, reference_range_m=20)
    image = formers.subaperture(with_angles(history, lambda t: t, points, 20), oversample=4).image
    assert match(image, points, 20)[0] == pytest.approx(np.zeros(4), abs=0.15)
