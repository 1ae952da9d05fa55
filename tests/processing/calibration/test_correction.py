import numpy as np
import pytest

from processing import PhaseHistory
from processing.calibration import (
    correct,
    subtract_background,
)

from .echoes import FLAWS, ROOM, flawed, pulses, waves


def test_a_dense_target_is_restored_at_every_frequency():
    random = np.random.default_rng(1)
    ranges_m = random.uniform(15, 25, 200)
    amplitudes_m = random.normal(size=400).view(complex)
    fixed = correct(pulses(flawed(ranges_m, amplitudes_m[:, None])), FLAWS, 13, 27)
    truth = waves(ranges_m, amplitudes_m, fixed.frequencies_hz)
    assert fixed.range_window_m == pytest.approx(14, abs=0.15)
    assert np.linalg.norm(fixed.samples[0] - truth) < 0.01 * np.linalg.norm(truth)


def test_what_lies_outside_the_gate_is_dropped():
    fixed = correct(pulses(flawed([12, 21], [[10], [1]])), FLAWS, 17, 23)
    assert np.abs(fixed.samples[0] - waves([21], [1], fixed.frequencies_hz)).max() < 0.02


def test_a_background_is_carried_over_to_other_frequencies():
    other_hz = 9.51e9 + 7e6 * np.arange(140)
    scene = PhaseHistory(waves([17, 26], [2, 1], other_hz)[None], other_hz, [0], 20.0)
    assert np.abs(subtract_background(scene, pulses(ROOM)).samples).max() < 0.02
