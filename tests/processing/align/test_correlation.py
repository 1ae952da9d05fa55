import numpy as np
import pytest
from scipy import fft

from processing import PhaseHistory, align, autofocus

from ..translating import (
    Radar,
    point,
    scene,
    trawler,
)

CELL_M = 0.5


def two_profiles(first, second):
    frequencies_hz = Radar(cells=len(first)).frequencies_hz
    return PhaseHistory(fft.fft([first, second]), frequencies_hz, [0.0, 0.01])


def test_adjacent_correlation_accumulates_error_and_the_running_reference_does_not():
    errors = {align.adjacent: [], align.subinteger: []}
    for seed in range(4):
        moving = scene(seed, target=trawler, radar=Radar(pulses=256))
        for method, rows in errors.items():
            rows.append(moving.error_m(method(moving.history)) / CELL_M)

    def drift(method, lag):
        rows = np.array(errors[method])
        return np.sqrt(np.mean((rows[:, lag:] - rows[:, :-lag]) ** 2))

    assert drift(align.adjacent, 200) > 4 * drift(align.adjacent, 2)
    assert drift(align.subinteger, 200) < 2 * drift(align.subinteger, 2)
    assert drift(align.subinteger, 200) < drift(align.adjacent, 200) / 2


def test_whole_bin_alignment_leaves_doppler_ghosts():
    """At 20 cells a second, the sawtooth left over puts a ghost every 20 Hz."""
    moving = scene(target=point, radar=Radar(pulses=200), path=(20 * CELL_M,), snr_db=40)

    def ghost_db(aligned):
        samples = autofocus.phase_entropy(aligned.history).history.samples
        power = (np.abs(fft.fft2(samples * np.hanning(200)[:, None])) ** 2).sum(axis=1)
        return 10 * np.log10(power[[20, -20]].mean() / power[0])

    fine_db = ghost_db(align.subinteger(moving.history))
    for coarse in (
        align.subinteger(moving.history, whole_bins=True),
        align.profile_entropy(moving.history),
    ):
        assert ghost_db(coarse) > -15 > fine_db + 20


@pytest.mark.parametrize(
    ("first", "second", "cells"),
    [
        pytest.param([3, 0.25, 0.5, 1, 0, 0, 0], [0, 0, 0, 3, 0.25, 0.5, 1], 3, id="figure 20"),
        pytest.param([3.1, 1, 0, 0], [0, 3, 1.1, 0], 1, id="figure 24"),
    ],
)
def test_subinteger_aligns_the_counter_examples(first, second, cells):
    history = two_profiles(np.pad(first, 4), np.pad(second, 4))
    shift_m = np.diff(align.subinteger(history).radial_range_m)[0]
    assert shift_m / history.range_cell_m == pytest.approx(cells, abs=0.05)
