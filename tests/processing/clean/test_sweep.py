from dataclasses import replace

import numpy as np
import pytest

from processing import mask_samples, remove_sweep_error

from ..bent import CELLS, error, seen
from ..rotating import radar


@pytest.mark.parametrize(
    ("shape", "rms_rad"),
    [("bend", 0.3), ("bend", 5), ("ripple", 0.3), ("ripple", 2), ("wander", 1.5), ("rough", 0.8)],
)
def test_the_error_is_found_with_no_slope_of_its_own(shape, rms_rad):
    history = seen(truth_rad := error(shape, rms_rad))
    corrected, error_rad = remove_sweep_error(history)
    assert np.std(error_rad - truth_rad) < 0.1
    assert np.allclose(corrected.samples, history.samples * np.exp(-1j * error_rad), atol=1e-4)


def test_a_straight_sweep_is_found_straight():
    assert remove_sweep_error(seen())[1].std() < 0.05


def test_blanked_frequencies_and_missing_pulses_are_bridged():
    history, kept = seen(truth_rad := error("bend", 4)), np.r_[:50, 80:120, 150:192]
    history = replace(history, samples=history.samples[kept], times_s=history.times_s[kept])
    blank = np.isin(np.arange(CELLS), np.r_[12:24, 70:73])
    off_rad = (remove_sweep_error(mask_samples(history, blank[None]))[1] - truth_rad)[~blank]
    line = np.polyfit(index := np.flatnonzero(~blank) / CELLS, off_rad, 1)
    assert np.std(off_rad - np.polyval(line, index)) < 0.1
    assert abs(line[0]) / (2 * np.pi) < 0.5  # in range cells


def test_a_turn_that_walks_through_range_cells_does_not_bias_it():
    history = seen(truth_rad := error("bend", 1), rate_rad_s=0.3)
    assert np.std(remove_sweep_error(history)[1] - truth_rad) < 0.1


@pytest.mark.parametrize(("pulses", "cells", "level"), [(64, 32, 0), (1, 32, 1), (64, 2, 1)])
def test_data_that_show_nothing_are_left_alone(pulses, cells, level):
    history = replace(radar(cells=cells, pulses=pulses), samples=np.full((pulses, cells), level))
    assert not remove_sweep_error(history)[1].any()
