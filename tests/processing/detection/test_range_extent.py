import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from processing import crop_range, find_target
from processing.calibration import point_response

from ..grid import in_cell, still
from ..rotating import observe, radar, scatter, turning

POINTS = scatter(16, 14, 8)


def test_the_gate_holds_the_whole_walk_and_little_else():
    turn = turning(lambda t: 0.03 * t, 4030, lambda t: 20 * t)
    near_m, far_m = find_target(observe(radar(cells=512), turn, POINTS, snr_db=0))
    assert 4005 < near_m < 4030 + POINTS[:, 1].min() - 6.4
    assert 4030 + POINTS[:, 1].max() + 6.4 < far_m < 4055


def test_a_gate_ends_at_the_edge_of_the_window():
    near_m, far_m = find_target(still([(0, 245)], cells=512))
    assert near_m < 2235 and far_m == pytest.approx(2256)
    assert find_target(still([(0, 245), (0, -245)], cells=512)) is None


@pytest.mark.parametrize(("snr_db", "outlined"), [(25, False), (29, True)])
def test_a_target_is_outlined_only_where_its_weaker_parts_would_show(snr_db, outlined):
    assert (find_target(still([(0, 0)], cells=512, snr_db=snr_db)) is not None) == outlined


def test_the_gate_about_a_point_raises_its_sidelobes_by_about_a_decibel_at_most():
    history = still([(0, 0.5)], cells=512, snr_db=90)
    gated = point_response(crop_range(history, *find_target(history)))
    assert gated.peak_sidelobe_db == pytest.approx(
        point_response(history).peak_sidelobe_db, abs=1.2
    )


@pytest.mark.parametrize("middle", range(1100, 1400, 60))
def test_a_brief_echo_in_a_long_dwell_is_within_the_gate(middle):
    history = still([(0, 0)], pulses=4096, cells=256, snr_db=70)
    flash = in_cell(abs(np.arange(4096) - middle) < 45, 70, 256)
    assert find_target(replace(history, samples=history.samples + flash))[1] > 2070


def test_a_long_dwell_is_outlined_in_less_memory_than_its_samples_take():
    history = still([(0, 0)], pulses=10_000, cells=128, snr_db=70)
    tracemalloc.start()
    find_target(history)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < history.samples.nbytes
