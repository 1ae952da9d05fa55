import numpy as np
import pytest
from scipy import fft

from processing import PhaseHistory, autofocus
from processing.autofocus import _pga

from ..translating import (
    SMALL,
    X_BAND,
    Radar,
    calls,
    jet,
    jittering,
    noise,
    noise_alone,
    residual_rad,
    trawler,
)


def test_pga_recovers_a_phase_that_is_random_from_pulse_to_pulse():
    rng = np.random.default_rng(0)
    image = 0.02 * noise(rng, (128, 128))
    image[rng.integers(-20, 20, 60), rng.integers(0, 128, 60)] += noise(rng, 60) * 3
    error = np.exp(2j * np.pi * rng.random(128))
    samples = fft.ifft2(image) * error[:, None]
    history = PhaseHistory(samples, X_BAND.frequencies_hz, X_BAND.times_s)

    left = np.vecdot(samples, autofocus.pga(history).history.samples) * error
    assert residual_rad(left) < 0.1


def pairs(rng):
    """Two scatterers of nearly equal strength in each range cell."""
    x, y, amplitudes = jet(rng, 8)
    beside = x + rng.uniform(1, 8, 8)
    weaker = 0.9 * amplitudes * np.exp(2j * np.pi * rng.random(8))
    return np.r_[x, beside], np.r_[y, y], np.r_[amplitudes, weaker]


@pytest.mark.parametrize(
    "seed",
    [pytest.param(31, id="the window must narrow"), pytest.param(21, id="later rounds drift")],
)
def test_a_second_scatterer_in_each_range_cell_does_not_mislead_it(seed):
    """The misses are rare, so these are seeds found to show them."""
    moving = jittering(seed, target=pairs, radar=SMALL)
    assert moving.excess(autofocus.pga(moving.history)) < 0.2


@pytest.mark.parametrize("seed", [1, 3])
def test_the_main_lobe_ends_above_the_noise_of_a_faint_target(seed):
    """On these seeds a level of -13 dB lies under the noise, and the window never narrows."""
    moving = jittering(seed, snr_db=-8, rate_rad_s=0.012)
    assert moving.excess(autofocus.pga(moving.history)) < 0.8


def test_its_work_is_bounded_on_noise_in_a_long_window(monkeypatch):
    rounds = calls(monkeypatch, _pga, "to_pulses")
    autofocus.pga(noise_alone(Radar(pulses=256, cells=512)), tolerance_rad=0)
    assert len(rounds) < 30
    assert all(image.shape[1] < 512 / 4 for _, image in rounds)


def test_it_stops_when_a_round_changes_the_peak_by_under_a_hundredth_of_a_decibel(monkeypatch):
    """An RMS phase of 0.035 rad is 0.005 dB. Rounds that change more than that still matter."""
    rounds = calls(monkeypatch, _pga, "phasor")
    for seed in range(8):
        autofocus.pga(jittering(seed, target=trawler).history)
        assert 2 * np.pi * np.std(rounds[-1][0] - rounds[-2][0]) < 0.03
