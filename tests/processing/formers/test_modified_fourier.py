import numpy as np
import pytest

from processing import entropy, formers

from .. import as_printed
from ..rotating import observe, radar, scatter, turning


@pytest.mark.parametrize(("start_rate", "shift"), [(0.9, 0), (-0.7, 5.5)])
def test_modified_fourier_is_wangs_matrix(start_rate, shift):
    history = observe(radar(cells=32, pulses=64), turning(lambda t: 0.05 * t), scatter(5, 4, 0))
    matrix = as_printed.wang_matrix(64, 1 / 300, start_rate, shift)
    printed = matrix @ as_printed.centred_profiles(history) / 64
    formed = formers.modified_fourier(
        history,
        window="none",
        oversample=1,
        relative_chirp_rate_per_s=start_rate / (1 + 0.5 * start_rate * 64 / 300),
        doppler_focus_hz=-shift * 300 / 64,
    )
    assert abs(formed.image.pixels - printed).max() < 1e-3 * abs(printed).max()


@pytest.mark.parametrize("rate", [0.8, -1.2])
def test_modified_fourier_finds_the_chirp_rate_and_the_focus(rate):
    turn = turning(lambda t: 0.04 * (t + rate / 2 * t**2), drift_m=lambda t: -0.2 * t)
    history = observe(radar(bandwidth_hz=300e6, cells=64), turn, scatter(20, 18, 1), snr_db=10)
    formed = formers.modified_fourier(history)
    assert formed.estimates["relative_chirp_rate_per_s"] == pytest.approx(rate, rel=0.08)
    assert formed.estimates["doppler_focus_hz"] == pytest.approx(
        0.4 / history.wavelength_m, abs=1.5
    )
    assert entropy(formed.image.pixels) < entropy(formers.range_doppler(history).image.pixels) - 0.4


def test_the_search_goes_on_after_a_short_step():
    """In about one scene of 700, such as this, one step gains nothing far from the minimum."""
    points, turn = (
        np.random.default_rng(30).uniform(-5, 5, (12, 2)),
        lambda t: 0.04 * t + 0.006 * t**2,
    )
    history = observe(radar(10e9, 300e6, 32, 100, 128), turning(turn), points, snr_db=10, seed=30)
    found = formers.modified_fourier(history).estimates
    assert found["relative_chirp_rate_per_s"] == pytest.approx(0.3, rel=0.04)


def test_a_turn_that_starts_from_rest_is_found():
    rate = 2 / 0.64
    turn = turning(lambda t: 0.04 * (t + rate / 2 * t**2))
    history = observe(radar(bandwidth_hz=300e6, cells=64), turn, scatter(20, 18, 1), snr_db=10)
    found = formers.modified_fourier(history).estimates
    assert found["relative_chirp_rate_per_s"] == pytest.approx(rate, rel=0.2)


def test_the_search_is_given_the_true_gradient(monkeypatch):
    def check(cost, start, *_, **__):
        slopes = [(cost(step)[0] - cost(-step)[0]) / 0.1 for step in 0.05 * np.eye(len(start))]
        assert cost(start)[1] == pytest.approx(slopes, abs=0.05 * np.abs(slopes).max())
        return start, 0.0

    monkeypatch.setattr("processing.formers._modified_fourier.minimise", check)
    turn = turning(lambda t: 0.1 * (t + 0.5 * t**2))
    formers.modified_fourier(observe(radar(cells=32, pulses=48), turn, scatter(8, 6, 1)))
