"""The DAC's and the digitizer's responses, against staircases and means made sample by sample."""

from dataclasses import replace

import numpy as np
import pytest

from sim_hw import Simulation
from sim_hw._physics import World
from sim_hw._physics._responses import dac_response

from .rig import (
    IF,
    IF_HZ,
    POINT,
    PULSE,
    RAMP,
    after_trigger_s,
    dwell_at,
    iq,
    mismatch,
    mixed,
    pulse_dwell,
    quiet,
    ramp_dwell,
    received,
)

HALVES = {"NRZ": (1, 1), "DNRZ": (1, 1), "RZ": (1, 0), "DOUB": (1, -1)}


@pytest.mark.parametrize("name", HALVES)
def test_a_dac_format_has_the_spectrum_of_its_shape(name):
    baseband = replace(PULSE.baseband(), dac_formats=(name, name))
    expected = np.abs(np.fft.fft(np.repeat(HALVES[name], 100), 2000))[:30] / 200
    got = dac_response(baseband, np.arange(30) / 10 * PULSE.rate_hz)
    assert np.abs(got) == pytest.approx(expected, abs=1e-3)


def test_the_beat_droops_with_the_frequency_that_was_sent():
    dwell = ramp_dwell()
    held = replace(dwell, baseband=replace(dwell.baseband, dac_formats=("NRZ", "NRZ")))
    ratio = iq(quiet(POINT), held) / iq(quiet(POINT), dwell)
    sent_hz = RAMP.frequency_hz(after_trigger_s(dwell) - 6.67e-6)
    assert mismatch(ratio, np.sinc(sent_hz / RAMP.rate_hz)) < 1e-3


def spread(dwell, averaging):
    """The dwell at each of the instants that make up a sample."""
    parts = (np.arange(32) - 15.5) / 32 if averaging else [0]
    return [replace(dwell, delay_s=dwell.delay_s + part / dwell.sample_rate_hz) for part in parts]


@pytest.mark.parametrize("averaging", [False, True])
@pytest.mark.parametrize("range_m", [1000, 2500, 4500])  # beats of 0.3, 0.74 and 1.33 sample rates
def test_a_far_beat_aliases(range_m, averaging):
    dwell = dwell_at(RAMP, 2.5e6, 40e-6, 0.899e-3, band_hz=2e9, averaging=averaging)
    parts = [mixed(RAMP, each, lambda t: range_m + 0 * t) for each in spread(dwell, averaging)]
    assert mismatch(iq(quiet(POINT | {"range_m": range_m}), dwell), np.mean(parts, axis=0)) < 0.01


@pytest.mark.parametrize("averaging", [False, True])
@pytest.mark.parametrize("rate_hz", [250e6, 125e6, 50e6])
def test_an_if_beyond_half_the_sample_rate_aliases(rate_hz, averaging):
    dwell = dwell_at(PULSE, rate_hz, 19e-6, 32e-6, channels=(1,), band_hz=2e9, averaging=averaging)
    parts = [
        received(PULSE, each, lambda t: 3000 + 0 * t)
        * np.exp(2j * np.pi * IF_HZ * after_trigger_s(each))
        for each in spread(dwell, averaging)
    ]
    got = quiet(POINT | {"range_m": 3000}, **IF).volts(dwell)[..., 0]
    inside = abs(after_trigger_s(dwell) - 25e-6) < 4.5e-6
    assert mismatch(got[inside], np.mean(parts, axis=0).real[inside]) < 0.02


@pytest.mark.parametrize(
    ("filter_hz", "averaging", "noise_band_hz"),
    [(None, False, 2e9), (None, True, 125e6), (200e6, False, 200e6), (30e6, False, 30e6)],
)
def test_noise_folds_in_from_all_that_is_passed(filter_hz, averaging, noise_band_hz):
    dwell = pulse_dwell(segments=10, band_hz=2e9, averaging=averaging)
    volts = World(Simulation(filter_hz=filter_hz, **IF)).volts(dwell)
    expected_dbm = -173.98 + 5 + 70 + 10 * np.log10(noise_band_hz)
    assert 10 * np.log10(volts.var() / 50 / 1e-3) == pytest.approx(expected_dbm, abs=0.2)
