"""The IF receiver: the transmitted spectrum times the body's response, shifted to the IF."""

import math

import finufft
import numpy as np
from scipy import fft

from .._signals import RECEIVER_GATE, Dwell
from ._emission import Emission
from ._numbers import Floats, Phasors, phasor
from ._path import Echoes, Path
from ._responses import GENERATOR_BAND_HZ, dac_response, input_response

_MARGIN = 64  # samples at each end, in which the ringing from truncation dies away
_ALIAS_FLOOR = (
    0.02  # of the spectrum's peak; weaker skirts beyond half the sample rate are left out
)


def if_signal(path: Path, emission: Emission, dwell: Dwell, if_hz: float, gain: Phasors) -> Floats:
    """The IF signal [segment, sample], relative to the amplitude at the generator's set power.

    All the segments start at the same trigger edge. The complex `gain` [segment] scales each echo.
    """
    rate_hz, carrier_hz = dwell.sample_rate_hz, dwell.carrier.frequency_hz
    record_s = dwell.samples / rate_hz
    middle_s = dwell.delay_s + record_s / 2
    echoes = path.echoes(dwell, middle_s, record_s / 2)

    # Only what was sent in this span, counted from the trigger, can land in a record.
    from_s = (dwell.delay_s[:, None] - echoes.delays_s).min() - _MARGIN / rate_hz
    to_s = (dwell.delay_s[:, None] - echoes.delays_s).max() + record_s + _MARGIN / rate_hz
    first, edge = math.floor(from_s * emission.rate_hz), int(dwell.trigger_sample[0])
    sent = emission.amplified(edge + first, edge + math.ceil(to_s * emission.rate_hz))
    active = np.flatnonzero(sent)
    size = fft.next_fast_len(math.ceil((to_s - from_s) * rate_hz), real=True)
    bin_hz = rate_hz / size
    # The receiver rejects the sideband below its oscillator, so the IF is positive.
    low = max(math.ceil((if_hz - GENERATOR_BAND_HZ) / bin_hz), 1)
    high = math.floor(min(if_hz + GENERATOR_BAND_HZ, dwell.band_hz) / bin_hz)
    if not len(active) or high <= low:
        return np.zeros((len(middle_s), dwell.samples), np.float32)

    band_hz = np.arange(low, high) * bin_hz
    # The spectrum of the samples repeats at the AWG's rate: those repeats are the DAC's images.
    spectrum, group_delay_s = _spectrum(
        sent[active], (first + active) / emission.rate_hz, band_hz - if_hz, bin_hz
    )
    spectrum *= dac_response(emission.baseband, band_hz - if_hz) * input_response(dwell, band_hz)
    strong = np.abs(spectrum) >= _ALIAS_FLOOR * np.abs(spectrum).max()
    kept = slice(np.flatnonzero(strong | (band_hz < rate_hz / 2))[-1] + 1)
    band_hz, spectrum, group_delay_s = band_hz[kept], spectrum[kept], group_delay_s[kept]
    rf_hz = band_hz - if_hz + carrier_hz
    spectrum *= path.response(rf_hz) * (rate_hz / emission.rate_hz / 2)

    # Range-Doppler coupling: each frequency sees the body's delay at the time it is reflected.
    rates = echoes.rates.mean(axis=1, keepdims=True)
    delays_s = echoes.middle_s + rates * (group_delay_s + (echoes.middle_s - middle_s[:, None]))
    result = _body_response(echoes, gain, rf_hz, bin_hz) * spectrum
    result *= phasor(band_hz * dwell.delay_s[:, None] - rf_hz * delays_s)
    return fft.irfft(_folded(result, low, size), size, overwrite_x=True)[:, : dwell.samples]


def _folded(spectra: Phasors, first: int, size: int) -> Phasors:
    """Alias spectra [segment, bin] from bin `first` on into the real DFT of `size` samples."""
    whole = np.zeros((len(spectra), -(-(first + spectra.shape[1]) // size), size), np.complex64)
    whole.reshape(len(spectra), -1)[:, first : first + spectra.shape[1]] = spectra
    wrapped, half = whole.sum(axis=1), size // 2
    wrapped[:, 1 : half + 1] += wrapped[:, : -half - 1 : -1].conj()
    wrapped[:, 0] *= 2
    return wrapped[:, : half + 1]


def receiver_gate(dwell: Dwell) -> Floats:
    """One where the receiver's gate is open, shape [segment, sample]."""
    baseband = dwell.baseband
    step = baseband.sample_rate_hz / dwell.sample_rate_hz
    starts = dwell.trigger_sample + dwell.delay_s * baseband.sample_rate_hz
    gate = baseband.markers[RECEIVER_GATE]
    span = np.arange(math.floor(starts.min()), math.ceil(starts.max() + step * dwell.samples))
    if gate.take(span, mode="wrap").all():
        return np.ones((1, 1), np.float32)
    index = np.floor(starts[:, None] + step * np.arange(dwell.samples)).astype(np.int64)
    return gate.take(index, mode="wrap").astype(np.float32)


def _spectrum(
    samples: Phasors, times_s: Floats, frequencies_hz: Floats, bin_hz: float
) -> tuple[Phasors, Floats]:
    """The spectrum of `samples` at evenly spaced frequencies, and the group delay at each."""
    count = len(frequencies_hz)
    weights = samples * phasor(-frequencies_hz[count // 2] * times_s).astype(complex)
    plain, time_weighted = finufft.nufft1d1(
        2 * np.pi * bin_hz * times_s,
        np.array([weights, weights * times_s]),
        count,
        isign=-1,
        eps=1e-7,
        nthreads=1,
    )
    sent_s = (time_weighted * plain.conj()).real / (np.abs(plain) ** 2 + 1e-20)
    return plain.astype(np.complex64), np.clip(sent_s, times_s[0], times_s[-1])


def _body_response(echoes: Echoes, gain: Phasors, rf_hz: Floats, bin_hz: float) -> Phasors:
    """The body's frequency response [segment, frequency], with its middle as phase reference."""
    lags_s = echoes.delays_s - echoes.middle_s
    weights = echoes.amplitudes * gain[:, None] * phasor(-rf_hz[len(rf_hz) // 2] * lags_s)
    plan = finufft.Plan(1, (len(rf_hz),), eps=1e-5, isign=-1, nthreads=1, upsampfac=1.25)
    result = np.empty((len(lags_s), len(rf_hz)), np.complex64)
    for row, weight, lag_s in zip(result, weights, lags_s, strict=True):
        plan.setpts(2 * np.pi * bin_hz * lag_s)
        row[:] = plan.execute(weight)
    return result
