"""The deramp receiver: the transmitted signal times the conjugate of its echo.

With p(t) the transmitted phase in turns, an echo delayed by T has the beat phase
fc T + p(t) - p(t - T). That is evaluated for the middle of a body. A scatterer whose delay is
longer by d adds F d - k d^2 / 2, where F is the RF of the middle's echo and k the chirp rate.
"""

import finufft
import numpy as np

from .._signals import Dwell
from ._emission import Emission
from ._numbers import BLOCK_VALUES, Floats, Phasors, phasor
from ._path import Echoes, Path
from ._responses import dac_response, input_response

_TOLERANCE_TURNS = 1e-3
_DIRECT = 24  # for up to this many scatterers, a direct sum is faster than a NUFFT
_MAX_GRID = 500_000  # cells of the NUFFT's grid, beyond which the direct sum is used
_BEAT_TOLERANCE = 0.05  # of the sample rate: how far a measured beat may exceed the steady one


def beat(path: Path, emission: Emission, dwell: Dwell) -> Phasors:
    """The beat signal [segment, sample], relative to the amplitude at the generator's set power.

    The record is halved into intervals until every delay is linear in time within each.
    """
    result = np.empty((len(dwell.trigger_s), dwell.samples), np.complex64)
    intervals = [(0, dwell.samples)]
    while intervals:
        start, stop = intervals.pop()
        middle_s = dwell.delay_s + (start + stop - 1) / 2 / dwell.sample_rate_hz
        echoes = path.echoes(dwell, middle_s, (stop - start) / 2 / dwell.sample_rate_hz)
        curved = echoes.error_s * dwell.carrier.frequency_hz > _TOLERANCE_TURNS
        if stop - start > BLOCK_VALUES or (curved and stop - start > 8):
            intervals += [(start, (start + stop) // 2), ((start + stop) // 2, stop)]
        else:
            offsets_s = (np.arange(start, stop) - (start + stop - 1) / 2) / dwell.sample_rate_hz
            result[:, start:stop] = _mix(path, emission, dwell, echoes, middle_s, offsets_s)
    return result


def _mix(
    path: Path,
    emission: Emission,
    dwell: Dwell,
    echoes: Echoes,
    middle_s: Floats,
    offsets_s: Floats,
) -> Phasors:
    """The beat over one interval, in which every delay is linear in time."""
    carrier_hz, slope_hz_s = dwell.carrier.frequency_hz, emission.slope_hz_s
    lags_s = echoes.delays_s - echoes.middle_s
    gains = input_response(dwell, slope_hz_s * echoes.delays_s + carrier_hz * echoes.rates)
    weights = gains * echoes.amplitudes.conj() * phasor(-slope_hz_s * lags_s**2 / 2)

    rx_s = (dwell.trigger_sample / emission.rate_hz + middle_s)[:, None] + offsets_s
    tx_s = rx_s - echoes.middle_s
    sent_hz = emission.frequency_hz(tx_s)
    rf_hz = carrier_hz + sent_hz
    rows = zip(weights, lags_s, echoes.rates, rf_hz, strict=True)
    result = np.array([_fourier_sum(w, lag, rate, f, f * offsets_s) for w, lag, rate, f in rows])
    turns = emission.turns(rx_s) - emission.turns(tx_s)
    result *= phasor(carrier_hz * echoes.middle_s + turns) * path.response(rf_hz).conj()
    if emission.modulated:
        result *= dac_response(emission.baseband, sent_hz).conj()

    # During flyback, and just after a frequency step, the beat is higher than the steady one.
    tick_s = 1 / (4 * dwell.sample_rate_hz)
    beat_hz = (turns - emission.turns(rx_s - tick_s) + emission.turns(tx_s - tick_s)) / tick_s
    steady_hz = abs(slope_hz_s) * echoes.middle_s + _BEAT_TOLERANCE * dwell.sample_rate_hz
    higher = np.abs(beat_hz) > steady_hz
    result[higher] *= input_response(dwell, beat_hz[higher])
    return result * (emission.active(rx_s) * emission.envelope(tx_s))


def _fourier_sum(weights: Phasors, x: Floats, y: Floats, u: Floats, v: Floats) -> Phasors:
    """For each (u, v), the sum over the scatterers of weight * exp(2j pi (u x + v y))."""
    nonzero = weights != 0
    weights, x, y = weights[nonzero], x[nonzero], y[nonzero]
    if len(x) > _DIRECT and (np.ptp(x) * np.ptp(u) + 8) * (np.ptp(y) * np.ptp(v) + 8) < _MAX_GRID:
        x, y = 2 * np.pi * x, 2 * np.pi * y
        waves = finufft.nufft2d3(x, y, weights, u, v, isign=1, eps=1e-5, nthreads=1)
        return waves.astype(np.complex64)
    total = np.zeros(len(u), np.complex64)
    for weight, along_u, along_v in zip(weights.astype(np.complex64), x, y, strict=True):
        total += weight * phasor(u * along_u + v * along_v)
    return total
