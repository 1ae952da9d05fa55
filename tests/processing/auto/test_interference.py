from dataclasses import replace

import numpy as np
import pytest

from processing import AutoOptions, image_target
from processing._auto._interference import blank_interference

from ..spoilt import carriers, flight, plus, sweeps
from ..troubled import echo

SCENE = flight()


@pytest.mark.parametrize("spoil", [carriers, sweeps])
def test_the_image_is_as_without_it_and_the_result_says_what_was_done(spoil):
    added = spoil(SCENE, 35)
    result = image_target(plus(SCENE.history(), added))
    error_db, ghost_db = SCENE.figures(result.image)
    assert result.verdict == "focused" and abs(error_db) < 0.5 and ghost_db < -24
    assert 1 <= result.estimates["interference_share"] / np.mean(added != 0) < 1.6
    assert "--keep-interference" in result.notes[0]
    assert SCENE.figures(result.uncleaned)[1] > -6


def test_it_can_be_kept():
    history = plus(SCENE.history(), carriers(SCENE))
    assert blank_interference(history, AutoOptions(remove_interference=False)).history is history


def scan(added):
    return replace(plus(SCENE.history(), added), angles_rad=SCENE.times_s / 10)


def test_a_transmitter_is_blanked_in_a_scan():
    added = carriers(SCENE)
    assert np.array_equal(
        blank_interference(scan(added), AutoOptions()).history.missing, added != 0
    )


# Over a third of the unaliased span of cross-range, and at one frequency.
RESONANCE = np.outer(np.exp(1j * np.pi / 3 * np.arange(-96, 96) ** 2 / 192), np.arange(96) == 30)


@pytest.mark.parametrize("added", [SCENE.scaled(RESONANCE, 15), sweeps(SCENE)])
def test_what_could_be_a_resonance_or_a_flash_of_a_scan_is_blanked_only_on_request(added):
    history = scan(added)
    assert blank_interference(history, AutoOptions()).history is history
    assert blank_interference(history, AutoOptions(remove_interference=True)).history.missing.any()


def test_the_resonance_of_a_row_of_scatterers_stays():
    row = echo(SCENE.frequencies_hz, 0.52 * np.arange(24) + 9 * SCENE.times_s[:, None], 1.0)
    history = plus(SCENE.history(), SCENE.scaled(row, 10))
    assert blank_interference(history, AutoOptions(remove_interference=True)).history.missing.any()
    assert blank_interference(history, AutoOptions()).history is history


def test_an_echo_in_a_narrow_part_of_the_band_stays():
    passed = replace(SCENE, echo=SCENE.echo * (np.abs(np.arange(96) - 48) < 12)).history(20)
    assert blank_interference(passed, AutoOptions(remove_interference=True)).history.missing.any()
    assert blank_interference(passed, AutoOptions()).history is passed
