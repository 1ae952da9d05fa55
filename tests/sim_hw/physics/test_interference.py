"""Other transmitters, against a mixer that works at the full rate and a filter by FFT."""

import numpy as np
import pytest

from sim_hw._signals import Carrier

from .rig import (
    CARRIER_HZ,
    IF,
    IF_HZ,
    POINT,
    RAMP,
    after_trigger_s,
    iq,
    mismatch,
    pulse_dwell,
    quiet,
    ramp_dwell,
)

PEAK_V = np.sqrt(2 * 50 * 1e-3 * 10 ** ((-60 + 70) / 10))  # -60 dBm, and 70 dB of gain
SLOPE_HZ_S = 100e6 / 0.9e-3
TONE = {"frequency_hz": CARRIER_HZ + 20.0003e6, "stable": True}
# From 45 MHz above the carrier to 35 MHz below it in 0.6 ms, every 0.7 ms.
RADAR = {
    "frequency_hz": CARRIER_HZ + 5e6,
    "bandwidth_hz": -80e6,
    "prf_hz": 1 / 0.7e-3,
    "duty": 6 / 7,
    "start_s": 0.1e-3,
    "stable": True,
}
OFF = Carrier(CARRIER_HZ, 0.0, rf_on=False, modulated=True)


def hearing(*transmitters, **settings):
    return quiet({"transmitters": transmitters}, **settings)


def test_a_carrier_beats_as_a_short_chirp_where_the_ramp_passes_it():
    dwell = ramp_dwell()
    local_s = after_trigger_s(dwell)
    tone = PEAK_V * np.exp(2j * np.pi * 20.0003e6 * (dwell.trigger_s[:, None] + local_s))
    passing = np.abs(local_s - 70.0003e6 / SLOPE_HZ_S) < 1.25e6 / SLOPE_HZ_S
    assert mismatch(iq(hearing(TONE), dwell), passing * RAMP.signal(local_s) * tone.conj()) < 1e-3


def test_another_radars_sweep_is_what_an_ideal_filter_leaves_of_the_product():
    dwell, finer = ramp_dwell(segments=1), 100
    local_s = dwell.delay_s + np.arange(finer * dwell.samples) / (finer * dwell.sample_rate_hz)
    into_s = (local_s - 0.1e-3) % 0.7e-3
    turns = 5e6 * local_s + 40e6 * into_s - 80e6 / 0.6e-3 * into_s**2 / 2
    theirs = PEAK_V * np.exp(2j * np.pi * turns) * (into_s < 0.6e-3)
    spectrum = np.fft.fft(RAMP.signal(local_s) * theirs.conj())
    spectrum[np.abs(np.fft.fftfreq(len(spectrum))) > 0.5 / finer] = 0
    expected, [got] = np.fft.ifft(spectrum)[::finer], iq(hearing(RADAR), dwell)
    assert np.linalg.norm(got) == pytest.approx(np.linalg.norm(expected), rel=0.03)
    assert abs(np.vdot(got, expected)) > 0.95 * np.linalg.norm(got) * np.linalg.norm(expected)


def test_a_radar_is_heard_only_for_its_duty():
    pulsed = TONE | {"prf_hz": 1e6, "duty": 0.25}
    volts = hearing(pulsed, **IF).volts(pulse_dwell())
    assert np.mean(volts**2) == pytest.approx(0.25 * PEAK_V**2 / 2, rel=0.02)


def test_the_if_receiver_hears_a_carrier_in_its_band_even_with_rf_off():
    dwell = pulse_dwell(carrier=OFF)
    local_s = after_trigger_s(dwell)
    turns = 20.0003e6 * (dwell.trigger_s[:, None] + local_s) + IF_HZ * local_s
    expected = PEAK_V * np.cos(2 * np.pi * turns)
    assert mismatch(hearing(TONE, **IF).volts(dwell)[..., 0], expected) < 1e-3
    for beyond_hz in (-70e6, 70e6):
        assert (
            abs(hearing({"frequency_hz": CARRIER_HZ + beyond_hz}, **IF).volts(dwell)).max() < 1e-9
        )
    assert abs(iq(hearing(TONE), ramp_dwell(carrier=OFF))).max() < 1e-9


def test_a_free_oscillator_has_a_new_phase_at_each_pulse_and_adds_to_the_echo():
    dwell, free = ramp_dwell(segments=100), TONE | {"stable": False}
    alone, stable = iq(hearing(free), dwell), iq(hearing(TONE), dwell)
    turned = np.sum(alone * stable.conj(), axis=1) / np.sum(abs(stable) ** 2, axis=1)
    assert abs(turned) == pytest.approx(1, abs=1e-3)
    assert abs(turned.mean()) < 0.25
    both = iq(quiet(POINT | {"transmitters": [free]}), dwell)
    assert mismatch(both - alone, iq(quiet(POINT), dwell)) < 1e-3
