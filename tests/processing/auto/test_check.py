import re
from dataclasses import replace
from typing import get_args

import numpy as np
import pytest

from processing import Former, entropy, focus

from ..rotating import UNTOUCHED, C, noise, radar
from ..unsteady import aircraft, behind_gate

FORMERS = get_args(Former)


def test_before_and_after_compare_although_the_image_has_finer_pixels():
    angles_rad = 1.4 * np.arange(-96, 96) / 300
    history = replace(radar(cells=32), samples=noise((192, 32)), angles_rad=angles_rad)
    result = focus(history, former="polar")
    assert entropy(result.image.pixels) > result.before.entropy + 0.5
    assert result.after.entropy == pytest.approx(result.before.entropy, abs=0.2)


@pytest.mark.parametrize("former", FORMERS)
@pytest.mark.parametrize("level", [0, 1])
def test_noise_and_silence_are_no_target(former, level):
    history = replace(radar(cells=32, pulses=48), samples=level * noise((48, 32)))
    result = focus(history, former=former, **UNTOUCHED)
    assert not result.target_found
    assert result.notes == ("The data cannot be told from noise.",)
    assert result.image.cross_range_m is None
    assert np.isfinite(result.image.pixels).all()


@pytest.mark.parametrize(("wobble_m", "verdict"), [(0, "focused"), (0.025, "doubtful")])
def test_a_whole_turn_is_doubted_if_the_target_wobbles_by_a_quarter_wavelength(wobble_m, verdict):
    angles_rad, history = np.radians(np.arange(360)), radar(3e9, 2e9, 48, 100, 360)
    x, y, amplitudes = [0.5, -0.4, 0], [0.3, -0.6, 0], [1, 1, 2]
    ranges_m = np.outer(np.cos(angles_rad), y) - np.outer(np.sin(angles_rad), x)
    ranges_m += wobble_m * np.cos(6 * angles_rad)[:, None]
    echoes = np.exp(-4j * np.pi / C * ranges_m[:, None] * history.frequencies_hz[:, None])
    history = replace(history, samples=echoes @ amplitudes, angles_rad=angles_rad)
    assert focus(replace(history, reference_range_m=0.0)).verdict == verdict


@pytest.mark.parametrize(("spread_m", "noted"), [(0.02, False), (1.0, True)])
def test_a_note_says_how_far_a_jumping_gate_may_move_every_range(spread_m, noted):
    moving = aircraft(snr_db=10)
    jumps_m = np.repeat(np.random.default_rng(0).normal(0, spread_m, 16), 16)
    notes = " ".join(focus(behind_gate(moving, jumps_m).history).notes)
    said = re.search(r"jumps in range by ([\d.]+) m", notes)
    assert bool(said) == noted
    assert not said or float(said[1]) == pytest.approx(jumps_m.std(), rel=0.3)
