import numpy as np
import pytest
from scipy import fft

from processing import PhaseHistory, compensate

from ..translating import (
    Radar,
    noise,
)


@pytest.mark.parametrize("tilt_db", [0, 6])
def test_noise_is_returned_untouched_as_no_target(tilt_db):
    radar = Radar(pulses=64, cells=64)
    profiles = noise(np.random.default_rng(1), (64, 64)) * np.logspace(0, tilt_db / 20, 64)
    history = PhaseHistory(fft.fft(profiles), radar.frequencies_hz, radar.times_s)
    motion = compensate(history)
    assert motion.history is history
    assert not motion.target_found
    assert "noise" in motion.steps[0].reason


def test_noise_in_a_third_of_the_band_is_no_target():
    radar, samples = Radar(10e9, 400e6, cells=96, pulses=48), np.zeros((48, 96), complex)
    samples[:, 32:64] = noise(np.random.default_rng(3), (48, 96))[:, 32:64]
    assert not compensate(PhaseHistory(samples, radar.frequencies_hz, radar.times_s)).target_found
