from dataclasses import replace

import numpy as np
import pytest

from processing import PhaseHistory, compensate, remove_static_clutter

from ..translating import (
    X_BAND,
    scene,
)


def level(moving, decibels):
    return np.sqrt(np.mean(np.abs(moving.clean) ** 2)) * 10 ** (decibels / 20)


def test_leakage_is_removed_and_the_target_then_focuses():
    moving = scene().without(slice(30, 40), blank=True)
    live = moving.history.samples.any(axis=1)[:, None]
    leaky = moving.plus(live * level(moving, 50) * (X_BAND.echo(-30) + X_BAND.echo(3) / 5))
    cleared = remove_static_clutter(leaky.history)
    assert not cleared.samples[30:40].any()
    assert np.std(cleared.samples - moving.history.samples) < 0.15 * np.std(moving.clean)
    cleared = replace(moving, history=cleared)
    assert cleared.excess(compensate(cleared.history)) < 0.03


@pytest.mark.parametrize(
    ("doppler_hz", "low", "high"), [(0, 0, 1e-3), (-3.7, 0, 3e-3), (40, 0.95, 1)]
)
def test_the_notch_has_the_width_asked_for(doppler_hz, low, high):
    tone = np.outer(np.exp(2j * np.pi * doppler_hz * X_BAND.times_s), np.ones(128))
    history = PhaseHistory(tone, X_BAND.frequencies_hz, X_BAND.times_s)
    left = remove_static_clutter(history, spread_hz=5).samples
    assert low <= np.sqrt(np.mean(np.abs(left) ** 2)) <= high


@pytest.mark.parametrize("spread_hz", [-1, 51, np.nan])
def test_a_notch_that_is_no_notch_is_refused(spread_hz):
    with pytest.raises(ValueError, match="spread_hz"):
        remove_static_clutter(scene().history, spread_hz=spread_hz)


def power_left(dopplers_hz, spread_hz):
    """Of unit tones at 128 Dopplers."""
    tones = np.exp(2j * np.pi * np.outer(X_BAND.times_s, dopplers_hz))
    history = PhaseHistory(tones, X_BAND.frequencies_hz, X_BAND.times_s)
    return np.mean(np.abs(remove_static_clutter(history, spread_hz=spread_hz).samples) ** 2)


def test_a_notch_of_any_width_is_60_db_deep():
    assert max(power_left(np.linspace(-hz, hz, 128), hz) for hz in range(2, 21)) < 1e-6


def test_a_mover_a_few_cells_beyond_the_notch_keeps_most_of_its_power():
    beyond_hz = np.linspace(1, 4, 128) * X_BAND.prf_hz / X_BAND.pulses
    assert np.mean([power_left(hz + beyond_hz, hz) for hz in range(2, 21)]) > 0.6
