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


@pytest.mark.parametrize(
    "swerve_m",
    [0.01 * TIMES_S**2, 0.1 * np.cos(TIMES_S), 0.1 * np.cos(1.5 * TIMES_S + 1)],
    ids=["a faint steady push", "a slow gust", "a faster gust"],
)
def test_the_error_of_the_geometric_scale_covers_what_a_swerve_does_to_it(swerve_m):
    range_m = np.hypot(RANGE_M + swerve_m, SPEED_M_S * TIMES_S)
    found = flyby.pass_rotation(flyby.StraightPass.fit(TIMES_S, range_m), TIMES_S, range_m)
    assert 0.2 < abs(found.rate_rad_s - SPEED_M_S / RANGE_M) / found.rate_error_rad_s < 2
