import numpy as np
import pytest

from processing import flyby

from ..passes import POINTS, PRF_HZ, RADAR, RANGE_M, SPEED_M_S, TIMES_S, speed_of, true_doppler_hz
from ..rotating import flying, observe, scatter


@pytest.fixture(scope="module")
def straight():
    assert np.ptp(true_doppler_hz(TIMES_S)) > 2 * PRF_HZ
    return observe(RADAR, flying(SPEED_M_S, RANGE_M), POINTS, snr_db=0)


def test_looks_then_contrast_refine_the_velocity(straight):
    coarse_m = flyby.look_misregistration(straight, np.hypot(RANGE_M, 1.03 * SPEED_M_S * TIMES_S))
    assert speed_of(coarse_m) == pytest.approx(SPEED_M_S, rel=3e-3)
    fine_m = flyby.maximise_contrast(straight, np.hypot(RANGE_M, 1.004 * SPEED_M_S * TIMES_S))
    assert speed_of(fine_m) == pytest.approx(SPEED_M_S, rel=5e-4)


@pytest.mark.parametrize(("width_m", "gust_rad_s", "share_left"), [(12, 3, 0.025), (90, 12, 0.16)])
def test_looks_follow_a_gust(width_m, gust_rad_s, share_left):
    def gust_m(t):
        return 0.8 / gust_rad_s**2 * np.sin(gust_rad_s * t)

    points = scatter(10, 1, 7) * [width_m, 12]
    history = observe(RADAR, flying(SPEED_M_S, RANGE_M, swerve_m=gust_m), points, snr_db=0)
    straight_m = np.hypot(RANGE_M, SPEED_M_S * TIMES_S)
    left_m = flyby.look_misregistration(history, straight_m) - straight_m - gust_m(TIMES_S)
    left_m -= np.polyval(np.polyfit(TIMES_S, left_m, 2), TIMES_S)
    assert left_m.std() < share_left * gust_m(TIMES_S).std()
