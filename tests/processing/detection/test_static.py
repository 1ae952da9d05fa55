from dataclasses import replace

import numpy as np
import pytest

from processing import remove_static_clutter
from processing._detection import clutter_spread_hz, dominant_echo

from ..grid import PRF_HZ, in_cell, still
from ..rotating import noise


def tone(share_of_prf, cell):
    return in_cell(np.exp(2j * np.pi * share_of_prf * np.arange(128)), cell)


def history_of(samples):
    return replace(still(), samples=samples)


def test_a_drifting_leak_is_told_from_a_mover_with_half_its_power():
    leak = tone(0.03, 5)
    spectrum, share = dominant_echo(history_of(leak + 0.5**0.5 * tone(0.25, 30)))
    assert share == pytest.approx(2 / 3, abs=0.01)
    assert abs(leak[0] @ spectrum.conj()) ** 2 / 128 > 0.99


@pytest.mark.parametrize(("share_of_prf", "share"), [(0.06, 1), (0.09, 0)])
def test_an_echo_whose_phase_runs_quickly_is_not_static(share_of_prf, share):
    assert dominant_echo(history_of(tone(share_of_prf, 5)))[1] == pytest.approx(share, abs=1e-3)


def swaying(share_of_prf):
    """Clutter at one range, at every Doppler up to this either way, 20 dB above the noise."""
    cells = np.arange(-round(128 * share_of_prf), round(128 * share_of_prf) + 1)
    tones = [
        phase * tone(cell / 128, 5) for cell, phase in zip(cells, noise(cells.shape), strict=True)
    ]
    return np.sum(tones, axis=0) / len(cells) ** 0.5 + 0.1 * noise((128, 128), 1)


@pytest.mark.parametrize("share_of_prf", [0.05, 0.16])
def test_the_notch_covers_the_clutter_and_stops_short_of_the_mover(share_of_prf):
    mover = 0.5 * tone(share_of_prf + 0.1, 30)
    history = history_of(swaying(share_of_prf) + mover)
    left = remove_static_clutter(history, spread_hz=clutter_spread_hz(history, 0.1)).samples
    assert np.linalg.norm(left - mover) < 0.3 * np.linalg.norm(mover)


def test_clutter_too_wide_for_any_notch_asks_for_none_that_cannot_be_made():
    assert clutter_spread_hz(history_of(swaying(0.35)), 0.1) <= PRF_HZ / 4
