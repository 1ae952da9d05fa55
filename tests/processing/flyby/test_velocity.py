import numpy as np
import pytest

from processing import flyby

from ..passes import POINTS, PRF_HZ, RADAR, RANGE_M, SPEED_M_S, TIMES_S, speed_of, true_doppler_hz
from ..rotating import flying, observe


@pytest.fixture(scope="module")
def straight():
    assert np.ptp(true_doppler_hz(TIMES_S)) > 2 * PRF_HZ
    return observe(RADAR, flying(SPEED_M_S, RANGE_M), POINTS, snr_db=0)


def test_looks_then_contrast_refine_the_velocity(straight):
    coarse_m = flyby.look_misregistration(straight, np.hypot(RANGE_M, 1.03 * SPEED_M_S * TIMES_S))
    assert speed_of(coarse_m) == pytest.approx(SPEED_M_S, rel=3e-3)
    fine_m = flyby.maximise_contrast(straight, np.hypot(RANGE_M, 1.004 * SPEED_M_S * TIMES_S))
    assert speed_of(fine_m) == pytest.approx(SPEED_M_S, rel=5e-4)
