"""Weighting echoes by their range without spoiling the ends of the band."""

from collections.abc import Callable
from dataclasses import replace

import finufft
import numpy as np
from scipy import fft

from .._arrays import ComplexArray, FloatArray, phasor
from .._history import PhaseHistory
from ..frontend._sweep import round_trip_s

_ORDER = 32
_FITTED_PULSES = 16
_FLOOR = 1e-4  # of the power: fitting what is fainter would only make the predictor touchy


def mean_pulse(history: PhaseHistory) -> PhaseHistory:
    """One pulse: the mean of them all."""
    mean = history.samples.mean(axis=0, keepdims=True, dtype=complex)
    return replace(history.select(slice(1)), samples=mean)


def referred_to(history: PhaseHistory, range_m: float) -> PhaseHistory:
    """The same echoes, with zero phase at another range."""
    turns = history.frequencies_hz * round_trip_s(range_m - history.reference_range_m)
    return replace(history, samples=history.samples * phasor(turns), reference_range_m=range_m)


def gated(
    history: PhaseHistory, weight: Callable[[FloatArray], FloatArray], frequencies_hz: FloatArray
) -> ComplexArray:
    """The samples at any frequencies, each echo times `weight(range - reference_range_m)`.

    A plain transform would join the two ends of the band, and the step between them would ring
    through the result. So the band is first carried on both ways by linear prediction, and faded.
    """
    samples = history.samples.astype(complex)
    count = samples.shape[1]
    predictor = _burg(samples[:: 1 + len(samples) // _FITTED_PULSES], min(_ORDER, count // 3))
    above = _continued(samples, predictor, count // 2)
    below = _continued(samples[:, ::-1].conj(), predictor, count // 2)[:, ::-1].conj()
    profiles = fft.ifft(np.hstack([samples, above, below]), overwrite_x=True)
    profiles *= weight(fft.fftfreq(profiles.shape[1]) * history.range_window_m)
    places = (frequencies_hz - history.frequencies_hz[0]) / history.frequency_step_hz
    angles = 2 * np.pi / profiles.shape[1] * places
    return finufft.nufft1d2(angles, profiles, isign=-1, eps=1e-6, modeord=1, nthreads=1)


def _burg(samples: ComplexArray, order: int) -> ComplexArray:
    """Weights on the last few samples of a row, oldest first, that foretell the next one.

    Burg's method gives a predictor that never grows without bound.
    """
    forward = backward = samples
    errors = np.ones(1, complex)
    floor = _FLOOR * np.vdot(samples, samples).real + np.finfo(float).tiny
    for _ in range(order):
        forward, backward = forward[:, 1:], backward[:, :-1]
        energy = np.vdot(forward, forward).real + np.vdot(backward, backward).real
        reflection = -2 * np.vdot(backward, forward) / (energy + floor)
        forward, backward = forward + reflection * backward, backward + reflection.conj() * forward
        errors = np.append(errors, 0)
        errors += reflection * errors[::-1].conj()
    return -errors[:0:-1]


def _continued(samples: ComplexArray, predictor: ComplexArray, count: int) -> ComplexArray:
    """The next `count` samples of each row, fading to nothing."""
    order = len(predictor)
    rows = np.zeros((order + count, len(samples)), complex)
    rows[:order] = samples[:, samples.shape[1] - order :].T
    for step in range(count):
        rows[order + step] = predictor @ rows[step : order + step]
    return rows[order:].T * np.cos(np.pi / 2 * np.arange(count) / count) ** 2
