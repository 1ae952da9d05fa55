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
