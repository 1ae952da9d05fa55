import numpy as np
import pytest
from scipy.constants import c

from processing import range_profiles

from ..recordings import ECHO, FREQUENCIES_HZ, RADAR, assert_echo, imported


@pytest.mark.parametrize(("range_m", "near_m", "far_m"), [(5, 0, 7), (1001, 999, 1003)])
def test_the_range_window_says_where_frequency_samples_repeat(tmp_path, range_m, near_m, far_m):
    np.save(tmp_path / "x.npy", np.exp(-4j * np.pi * np.outer([range_m] * 2, FREQUENCIES_HZ) / c))
    history = imported(tmp_path / "x.npy", **RADAR, near_m=near_m, far_m=far_m)[1]
    profiles, ranges_m = range_profiles(history, oversample=8)
    assert ranges_m[abs(profiles[0]).argmax()] == pytest.approx(range_m, abs=0.05)


@pytest.mark.parametrize(
    ("array", "options"),
    [
        (ECHO[:, ::-1], {"falling": True}),
        (ECHO.conj(), {"conjugate": True}),
        (np.fft.fftshift(np.fft.ifft(ECHO), 1), {"domain": "range"}),
        (ECHO.ravel(), {"samples": 16}),
        (ECHO.astype(">c16")[None], {}),
        (np.stack([ECHO.real, ECHO.imag], -1), {}),
        (np.stack([0 * ECHO, ECHO, 0 * ECHO], -1), {"channel": 1}),
    ],
)
def test_conventions(tmp_path, array, options):
    np.save(tmp_path / "x.npy", array)
    assert_echo(imported(tmp_path / "x.npy", **RADAR, **options)[1])


def beat(time_s, delay_s):
    return np.cos(2 * np.pi * 400e6 / 1e-3 * delay_s * time_s)


def chirp(time_s, delay_s):
    late_s = time_s - delay_s - 1e-6
    return np.cos(2 * np.pi * (300e6 * late_s + 1e14 * late_s**2)) * (abs(late_s) < 1e-6)


@pytest.mark.parametrize(
    ("echo", "rate_hz", "options"),
    [
        (beat, 4096e3, {"domain": "beat"}),
        (chirp, 1.25e9, {"domain": "if", "sweep_s": "2 us", "intermediate_hz": 300e6, "near_m": 0}),
    ],
)
def test_samples_in_time_land_at_their_range(tmp_path, echo, rate_hz, options):
    np.save(tmp_path / "x.npy", np.tile(echo(np.arange(4096) / rate_hz, 2 * 30 / c), (4, 1)))
    history = imported(tmp_path / "x.npy", **RADAR, **options, sample_rate_hz=rate_hz, far_m=90)[1]
    ranges_m = np.arange(0, 90, 0.05)
    delay_s = 2 * (ranges_m - history.reference_range_m) / c
    profile = np.exp(2j * np.pi * np.outer(delay_s, history.frequencies_hz)) @ history.samples[0]
    assert ranges_m[abs(profile).argmax()] == pytest.approx(30, abs=0.1)
