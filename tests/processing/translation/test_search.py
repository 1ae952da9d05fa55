import numpy as np
import pytest

from processing import PhaseHistory, compensate

from ..translating import (
    Radar,
    faint_jet,
    faint_yak42,
    noise,
)


def test_a_slow_radar_with_a_fine_wide_window_does_not_swamp_the_search():
    radar = Radar(220e9, 12e9, cells=256, prf_hz=10.0, pulses=14)
    samples = noise(np.random.default_rng(0), (14, 256))
    assert not compensate(PhaseHistory(samples, radar.frequencies_hz, radar.times_s)).target_found


def test_a_jet_at_minus_17_db():
    moving = faint_jet(0, -17)
    assert moving.excess(compensate(moving.history)) < 0.1


@pytest.mark.parametrize("snr_db", [0, -15])
def test_the_measured_yak42(measured, snr_db):
    moving = faint_yak42(measured, 0, snr_db)
    assert moving.excess(compensate(moving.history)) < 0.05
