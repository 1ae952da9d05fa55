"""Range gating without ringing at the band edges, and two helpers on phase histories."""

from collections.abc import Callable
from dataclasses import replace

import finufft
import numpy as np
from scipy import fft

from .._core import PhaseHistory, round_trip_s
from .._numerics import ComplexArray, FloatArray, phasor

_AR_ORDER = 32  # of the autoregressive model that extrapolates the band
_FITTED_PULSES = 16
_REGULARISATION = 1e-4  # of the signal energy; fitting weaker components amplifies noise


def mean_pulse(history: PhaseHistory) -> PhaseHistory:
    """Average the pulses coherently.

    Args:
        history: The echoes, shape (pulses, frequencies).

    Returns:
        A history of shape (1, frequencies), with the time and angle of the first pulse.
    """
    mean = history.samples.mean(axis=0, keepdims=True, dtype=complex)
    return replace(history.select(slice(1)), samples=mean)


def referred_to(history: PhaseHistory, range_m: float) -> PhaseHistory:
    """Change the reference range, the range whose echo has zero phase.

    Args:
        history: The echoes.
        range_m: The new reference range.

    Returns:
        The same echoes at the same absolute ranges, in the same shape.
    """
    turns = history.frequencies_hz * round_trip_s(range_m - history.reference_range_m)
    return replace(history, samples=history.samples * phasor(turns), reference_range_m=range_m)


def gated(
    history: PhaseHistory, weight: Callable[[FloatArray], FloatArray], frequencies_hz: FloatArray
) -> ComplexArray:
    """Weight each echo by `weight(range - reference_range_m)`, and resample at `frequencies_hz`.

    A plain FFT treats the band as periodic, and the step between its two edges would cause Gibbs
    ringing. So the band is first extrapolated both ways by linear prediction, and tapered to zero.
    """
    samples = history.samples.astype(complex)
    count = samples.shape[1]
    predictor = _burg(samples[:: 1 + len(samples) // _FITTED_PULSES], min(_AR_ORDER, count // 3))
    above = _extrapolated(samples, predictor, count // 2)
    below = _extrapolated(samples[:, ::-1].conj(), predictor, count // 2)[:, ::-1].conj()
    profiles = fft.ifft(np.hstack([samples, above, below]), overwrite_x=True)
    profiles *= weight(fft.fftfreq(profiles.shape[1]) * history.range_window_m)
    indices = (frequencies_hz - history.frequencies_hz[0]) / history.frequency_step_hz
    angles = 2 * np.pi / profiles.shape[1] * indices
    return finufft.nufft1d2(angles, profiles, isign=-1, eps=1e-6, modeord=1, nthreads=1)


def _burg(samples: ComplexArray, order: int) -> ComplexArray:
    """Linear prediction coefficients, oldest sample first, fitted to all rows by Burg's method.

    Burg's method always gives a stable predictor.
    """
    forward = backward = samples
    error_filter = np.ones(1, complex)
    floor = _REGULARISATION * np.vdot(samples, samples).real + np.finfo(float).tiny
    for _ in range(order):
        forward, backward = forward[:, 1:], backward[:, :-1]
        energy = np.vdot(forward, forward).real + np.vdot(backward, backward).real
        reflection = -2 * np.vdot(backward, forward) / (energy + floor)
        forward, backward = forward + reflection * backward, backward + reflection.conj() * forward
        error_filter = np.append(error_filter, 0)
        error_filter += reflection * error_filter[::-1].conj()
    return -error_filter[:0:-1]


def _extrapolated(samples: ComplexArray, predictor: ComplexArray, count: int) -> ComplexArray:
    """Predict the next `count` samples of each row, tapered to zero."""
    order = len(predictor)
    rows = np.zeros((order + count, len(samples)), complex)
    rows[:order] = samples[:, samples.shape[1] - order :].T
    for step in range(count):
        rows[order + step] = predictor @ rows[step : order + step]
    return rows[order:].T * np.cos(np.pi / 2 * np.arange(count) / count) ** 2
