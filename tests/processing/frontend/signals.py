"""What a receiver samples of one point, worked out from the delay alone."""

import numpy as np

from processing.frontend import Sampled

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
