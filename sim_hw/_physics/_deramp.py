"""The deramp receiver: what is sent, times the conjugate of its echo, up to half the sample rate.

With p(t) the phase sent, in turns, an echo delayed by T gives the beat fc T + p(t) - p(t - T). That
is looked up for the middle of a body. A scatterer d later than the middle adds F d - k d^2 / 2,
where F is the radio frequency of the middle's echo and k the slope of the sweep.
"""

import finufft
import numpy as np

from .._signals import Look
from ._emission import Emission
from ._numbers import BLOCK_VALUES, Floats, Phasors, phasor
from ._path import Echoes, Path

_TOLERANCE_TURNS = 1e-3
_FEW = 24  # scatterers, up to which a plain sum is quicker than a transform
_MOST_CELLS = 500_000
_FREQUENCY_NOISE = 5e-4  # of the AWG's rate: what its rounding may do to a measured frequency


def beat(path: Path, emission: Emission, look: Look) -> Phasors:
    """[segment, sample], as a share of the amplitude at the generator's set power."""
    result = np.empty((len(look.trigger_s), look.samples), np.complex64)
    stretches = [(0, look.samples)]
    while stretches:
        start, stop = stretches.pop()
        middle_s = look.delay_s + (start + stop - 1) / 2 / look.sample_rate_hz
        echoes = path.echoes(look, middle_s, (stop - start) / 2 / look.sample_rate_hz)
        curved = echoes.error_s * look.carrier.frequency_hz > _TOLERANCE_TURNS
        if stop - start > BLOCK_VALUES or (curved and stop - start > 8):
            stretches += [(start, (start + stop) // 2), ((start + stop) // 2, stop)]
        else:
            offsets_s = (np.arange(start, stop) - (start + stop - 1) / 2) / look.sample_rate_hz
            result[:, start:stop] = _stretch(path, emission, look, echoes, middle_s, offsets_s)
    return result


def _stretch(
    path: Path, emission: Emission, look: Look, echoes: Echoes, middle_s: Floats, offsets_s: Floats
) -> Phasors:
    carrier_hz, slope_hz_s = look.carrier.frequency_hz, emission.slope_hz_s
    nyquist_hz = look.sample_rate_hz / 2
    lags_s = echoes.delays_s - echoes.middle_s
    in_band = np.abs(slope_hz_s * echoes.delays_s + carrier_hz * echoes.rates) < nyquist_hz
    weights = in_band * echoes.strengths.conj() * phasor(-slope_hz_s * lags_s**2 / 2)

    now_s = (look.trigger_sample / emission.rate_hz + middle_s)[:, None] + offsets_s
    then_s = now_s - echoes.middle_s
    radio_hz = carrier_hz + emission.frequency_hz(then_s)
    rows = zip(weights, lags_s, echoes.rates, radio_hz, strict=True)
    result = np.array([_sum_of_waves(w, lag, rate, f, f * offsets_s) for w, lag, rate, f in rows])
    turns = emission.turns(now_s) - emission.turns(then_s)
    result *= phasor(carrier_hz * echoes.middle_s + turns) * path.response(radio_hz).conj()

    # On the way back, and just after a step, the beat lies beyond the filter.
    tick_s = 1 / emission.rate_hz
    beat_hz = (turns - emission.turns(now_s - tick_s) + emission.turns(then_s - tick_s)) / tick_s
    widest_hz = nyquist_hz + abs(slope_hz_s) * lags_s.max() + _FREQUENCY_NOISE * emission.rate_hz
    return result * (
        (np.abs(beat_hz) < widest_hz) * emission.lit(now_s) * emission.envelope(then_s)
    )


def _sum_of_waves(weights: Phasors, x: Floats, y: Floats, u: Floats, v: Floats) -> Phasors:
    """For each (u, v), the sum over the scatterers of weight * exp(2j pi (u x + v y))."""
    heard = weights != 0
    weights, x, y = weights[heard], x[heard], y[heard]
    if len(x) > _FEW and (np.ptp(x) * np.ptp(u) + 8) * (np.ptp(y) * np.ptp(v) + 8) < _MOST_CELLS:
        x, y = 2 * np.pi * x, 2 * np.pi * y
        waves = finufft.nufft2d3(x, y, weights, u, v, isign=1, eps=1e-5, nthreads=1)
        return waves.astype(np.complex64)
    total = np.zeros(len(u), np.complex64)
    for weight, along_u, along_v in zip(weights.astype(np.complex64), x, y, strict=True):
        total += weight * phasor(u * along_u + v * along_v)
    return total
