from processing import find_target

from ..rotating import observe, radar, scatter, turning

POINTS = scatter(16, 14, 8)


def test_the_gate_holds_the_whole_walk_and_little_else():
    turn = turning(lambda t: 0.03 * t, 4030, lambda t: 20 * t)
    near_m, far_m = find_target(observe(radar(cells=512), turn, POINTS, snr_db=0))
    assert 4005 < near_m < 4030 + POINTS[:, 1].min() - 6.4
    assert 4030 + POINTS[:, 1].max() + 6.4 < far_m < 4055
