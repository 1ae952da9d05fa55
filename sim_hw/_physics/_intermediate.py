"""The IF receiver: the spectrum of what was sent, times the body's, moved to the IF."""

import math

import finufft
import numpy as np
from scipy import fft

from .._signals import RECEIVER_GATE, Look
from ._emission import Emission
from ._numbers import Floats, Phasors, phasor
from ._path import Echoes, Path

_MARGIN = 64  # samples at each end, in which the ringing of a cut dies away


def intermediate(path: Path, emission: Emission, look: Look, if_hz: float, turn: Phasors) -> Floats:
    """[segment, sample], as a share of the amplitude at the generator's set power.

    All the segments start at one trigger edge. `turn` [segment] multiplies each one's echo.
    """
    rate_hz, carrier_hz = look.sample_rate_hz, look.carrier.frequency_hz
    record_s = look.samples / rate_hz
    middle_s = look.delay_s + record_s / 2
    echoes = path.echoes(look, middle_s, record_s / 2)

    # Only what was sent in this span, counted from the trigger, can land in a record.
    from_s = (look.delay_s[:, None] - echoes.delays_s).min() - _MARGIN / rate_hz
    to_s = (look.delay_s[:, None] - echoes.delays_s).max() + record_s + _MARGIN / rate_hz
    first, edge = math.floor(from_s * emission.rate_hz), int(look.trigger_sample[0])
    sent = emission.amplified(edge + first, edge + math.ceil(to_s * emission.rate_hz))
    lit = np.flatnonzero(sent)
    size = fft.next_fast_len(math.ceil((to_s - from_s) * rate_hz), real=True)
    bin_hz = rate_hz / size
    low = max(math.ceil((if_hz - emission.rate_hz / 2) / bin_hz), 1)
    high = min(math.floor((if_hz + emission.rate_hz / 2) / bin_hz), (size - 1) // 2)
    if not len(lit) or high <= low:
        return np.zeros((len(middle_s), look.samples), np.float32)

    band_hz = np.arange(low, high) * bin_hz
    radio_hz = band_hz - if_hz + carrier_hz
    spectrum, left_s = _spectrum(
        sent[lit], (first + lit) / emission.rate_hz, band_hz - if_hz, bin_hz
    )
    spectrum *= path.response(radio_hz) * (rate_hz / emission.rate_hz / 2)

    # Each frequency meets the body where it stands as that part of the pulse comes by.
    rates = echoes.rates.mean(axis=1, keepdims=True)
    delays_s = echoes.middle_s + rates * (left_s + (echoes.middle_s - middle_s[:, None]))
    result = np.zeros((len(middle_s), size // 2 + 1), np.complex64)
    result[:, low:high] = _scatter(echoes, turn, radio_hz, bin_hz) * spectrum
    result[:, low:high] *= phasor(band_hz * look.delay_s[:, None] - radio_hz * delays_s)
    return fft.irfft(result, size, overwrite_x=True)[:, : look.samples]


def listening(look: Look) -> Floats:
    """One where the receiver's gate is open, shape [segment, sample]."""
    baseband = look.baseband
    step = baseband.sample_rate_hz / look.sample_rate_hz
    starts = look.trigger_sample + look.delay_s * baseband.sample_rate_hz
    gate = baseband.markers[RECEIVER_GATE]
    span = np.arange(math.floor(starts.min()), math.ceil(starts.max() + step * look.samples))
    if gate.take(span, mode="wrap").all():
        return np.ones((1, 1), np.float32)
    index = np.floor(starts[:, None] + step * np.arange(look.samples)).astype(np.int64)
    return gate.take(index, mode="wrap").astype(np.float32)


def _spectrum(
    samples: Phasors, times_s: Floats, frequencies_hz: Floats, bin_hz: float
) -> tuple[Phasors, Floats]:
    """The Fourier sum at even frequencies, and the time at which each is sent: its group delay."""
    count = len(frequencies_hz)
    weights = samples * phasor(-frequencies_hz[count // 2] * times_s).astype(complex)
    plain, timed = finufft.nufft1d1(
        2 * np.pi * bin_hz * times_s,
        np.array([weights, weights * times_s]),
        count,
        isign=-1,
        eps=1e-7,
        nthreads=1,
    )
    sent_s = (timed * plain.conj()).real / (np.abs(plain) ** 2 + 1e-20)
    return plain.astype(np.complex64), np.clip(sent_s, times_s[0], times_s[-1])


def _scatter(echoes: Echoes, turn: Phasors, radio_hz: Floats, bin_hz: float) -> Phasors:
    """The body's frequency response about its middle, shape [segment, frequency]."""
    lags_s = echoes.delays_s - echoes.middle_s
    weights = echoes.strengths * turn[:, None] * phasor(-radio_hz[len(radio_hz) // 2] * lags_s)
    plan = finufft.Plan(1, (len(radio_hz),), eps=1e-5, isign=-1, nthreads=1, upsampfac=1.25)
    result = np.empty((len(lags_s), len(radio_hz)), np.complex64)
    for row, weight, lag_s in zip(result, weights, lags_s, strict=True):
        plan.setpts(2 * np.pi * bin_hz * lag_s)
        row[:] = plan.execute(weight)
    return result
