import numpy as np
import pytest
from scipy import fft

from processing import PhaseHistory, compensate
from processing._auto._targets import find_mover

from ..translating import (
    Radar,
    noise,
    noise_alone,
    point,
    scene,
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


def test_no_line_through_noise_is_a_mover():
    assert not any(find_mover(noise_alone(Radar(pulses=32), seed)) for seed in range(8))


def test_a_mover_7_db_above_the_noise_of_one_profile_is_found():
    moving = scene(target=point, radar=Radar(pulses=32), path=(100,), snr_db=-14)
    assert find_mover(moving.history).speed_m_s == pytest.approx(100, rel=0.05)
