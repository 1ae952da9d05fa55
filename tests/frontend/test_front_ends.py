"""Each front end against an echo written out in time, as the receiver would see it."""

import numpy as np
import pytest

from processing.frontend import Sampled, Sweep, average_steps, compress_pulses, deramp

C = 299_792_458.0
AMPLITUDE = 0.3 * np.exp(0.7j)
JITTER = np.array([0.0, 0.31, 0.62, 0.93])


def assert_point(history, range_m, tolerance):
    """The inner band holds the point's amplitude and phase. The gate rings at the band's ends."""
    delay = 2 * (range_m - history.reference_range_m) / C
    expected = AMPLITUDE * np.exp(-2j * np.pi * history.frequencies_hz * delay)
    inner = slice(len(expected) // 8, -len(expected) // 8)
    assert np.abs(history.samples - expected)[:, inner].max() < tolerance * abs(AMPLITUDE)


def sample_times(first_s, rate_hz, count):
    delay_s = first_s + JITTER / rate_hz
    return delay_s, delay_s[:, None] + np.arange(count) / rate_hz


def sent_turns(sweep, t):
    return sweep.carrier_hz * t + sweep.rate_hz_s * t * (t - sweep.duration_s) / 2


def beat_of(sweep, range_m, rate_hz, real=False):
    delay_s, t = sample_times(0, rate_hz, int(sweep.duration_s * rate_hz * 1.1))
    turns = sent_turns(sweep, t) - sent_turns(sweep, t - 2 * range_m / C)
    beat = AMPLITUDE.conjugate() * np.exp(2j * np.pi * turns)
    beat[(t < 2 * range_m / C) | (t > sweep.duration_s)] = 50  # rubbish while it settles
    return Sampled(beat.real if real else beat, rate_hz, np.arange(4) * 2e-3, delay_s)


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("falling", [False, True])
def test_deramp_gives_the_phase_of_the_true_range(real, falling):
    # So steep a ramp leaves over a radian of residual video phase 30 m from the gate's middle.
    sweep = Sweep(10e9, 500e6, 40e-6, falling)
    history = deramp(beat_of(sweep, 330.4, 100e6, real), sweep, near_m=240, far_m=360)
    assert history.reference_range_m == 300
    assert_point(history, 330.4, 0.03)
    assert history.step_interval_s * sweep.rate_hz_s == pytest.approx(history.frequency_step_hz)


def test_deramp_without_a_gate_covers_all_that_the_rate_allows():
    sweep = Sweep(2.3e9, 140e6, 20e-3)
    beat = beat_of(sweep, 57.3, 44100, real=True)
    beat.samples[:, 0] = 0
    history = deramp(beat, sweep)
    assert history.reference_range_m == pytest.approx(44100 / 7e9 * C / 8)
    assert_point(history, 57.3, 0.05)


def test_deramp_refuses_a_gate_that_aliases():
    sweep = Sweep(10e9, 500e6, 1.8e-3)
    with pytest.raises(ValueError, match="outside the 0 to 269"):
        deramp(beat_of(sweep, 100, 1e6, real=True), sweep, near_m=250, far_m=300)


def test_pulse_compression_honours_each_trigger_offset():
    sweep, range_m, if_hz = Sweep(9.66e9, 500e6, 20e-6), 3391.37, 312.5e6
    delay_s, t = sample_times(2 * 3330 / C, 1.25e9, 26000)
    late = t - 2 * range_m / C
    turns = sent_turns(sweep, late) - (sweep.carrier_hz - if_hz) * t
    echo = (AMPLITUDE * np.exp(2j * np.pi * turns)).real * ((late >= 0) & (late < 20e-6))
    sampled = Sampled(echo.astype(np.float32), 1.25e9, np.arange(4) / 800, delay_s)
    history = compress_pulses(sampled, sweep, intermediate_hz=if_hz, near_m=3330, far_m=3430)
    assert_point(history, range_m, 0.03)
    with pytest.raises(ValueError, match="whose echoes were sampled"):
        compress_pulses(sampled, sweep, intermediate_hz=if_hz, near_m=3330, far_m=3600)


def test_steps_are_averaged_only_once_their_echo_has_arrived():
    range_m, frequencies = 2017.3, 9.26e9 + 1.5e6 * np.arange(128)
    delay_s, t = sample_times(0, 1e6, 6390)
    mixed = AMPLITUDE.conjugate() * np.exp(
        4j * np.pi * frequencies[(t // 50e-6).astype(int)] * range_m / C
    )
    mixed[t % 50e-6 < 2 * range_m / C] = 50
    sampled = Sampled(mixed, 1e6, np.arange(4) * 6.4e-3, delay_s)
    sweep = Sweep(frequencies[64], 192e6, 6.4e-3)
    history = average_steps(sampled, sweep, steps=128, near_m=1955, far_m=2045)
    assert np.allclose(history.frequencies_hz, frequencies, rtol=1e-12)
    assert history.step_interval_s == pytest.approx(50e-6)
    assert_point(history, range_m, 1e-4)
