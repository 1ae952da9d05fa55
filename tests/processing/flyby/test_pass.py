import numpy as np
import pytest

from processing import flyby, focus

from ..passes import RADAR, RANGE_M, SPEED_M_S, TIMES_S
from ..rotating import flying, observe


def test_a_straight_pass_is_read_off_its_ranges():
    fit = flyby.StraightPass.fit(TIMES_S, np.hypot(900, 55 * (TIMES_S - 3)))
    assert (fit.speed_m_s, fit.closest_range_m, fit.closest_time_s) == pytest.approx((55, 900, 3))
    assert flyby.StraightPass.fit(TIMES_S, 900 - TIMES_S**2) is None


def test_a_lone_point_gets_its_scale_from_the_geometry():
    result = focus(observe(RADAR, flying(SPEED_M_S, RANGE_M), [(0, 0)], snr_db=0))
    assert result.estimates["rotation_rate_rad_s"] == pytest.approx(SPEED_M_S / RANGE_M, rel=0.01)
    assert any("straight" in note for note in result.notes)
