from dataclasses import replace

import numpy as np
import pytest

from processing import crop_range, remove_interference

from ..spoilt import carriers, error_db, flight, ground, plus, sweeps

SCENE = flight()


@pytest.mark.parametrize("spoil", [carriers, sweeps])
@pytest.mark.parametrize("clutter_db", [-100, 30])
def test_the_spoilt_samples_are_blanked_and_few_others(spoil, clutter_db):
    added = spoil(SCENE, 15)
    blanked = remove_interference(plus(SCENE.history(), added, ground(SCENE, clutter_db)))
    assert blanked.missing[added != 0].all() and not blanked.samples[added != 0].any()
    assert blanked.missing.sum() < 1.6 * np.count_nonzero(added)


def test_a_sweep_is_blanked_whole_where_only_its_peaks_stand_out():
    added = sweeps(SCENE, -5)  # 12 dB above the echo while it lasts
    assert remove_interference(plus(SCENE.history(), added)).missing[added != 0].mean() > 0.85


@pytest.mark.parametrize("points", [1, 2, 16, 300])
def test_an_echo_alone_loses_nothing(points):
    history = flight(points=points).history(30)
    assert remove_interference(history) is history


def test_a_flash_of_several_pulses_is_an_echo():
    history = SCENE.history()
    gain = 1 + 30 * np.exp(-(((np.arange(192) - 90) / 4) ** 2))[:, None]
    assert not remove_interference(replace(history, samples=history.samples * gain)).missing.any()


def test_the_ringing_that_a_gate_gives_a_spike_goes_with_it():
    wide = flight(cells=256, size=0.1)
    spikes = wide.scaled(np.random.default_rng(1).random(wide.echo.shape) < 1e-3, 20)
    gated, alone = (crop_range(plus(wide.history(40), x), 19_970, 20_030) for x in (spikes, 0))
    blanked = remove_interference(gated)
    kept = ~blanked.missing
    left_db = error_db(blanked.samples[kept], alone.samples[kept])
    assert left_db < error_db(gated.samples[kept], alone.samples[kept]) - 10
