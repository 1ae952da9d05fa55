"""Weighting echoes by their range without spoiling the ends of the band."""

from collections.abc import Callable
from dataclasses import replace

import finufft
import numpy as np
from scipy import fft

from .._arrays import ComplexArray, FloatArray, phasor
from .._history import PhaseHistory
from ..frontend._sweep import round_trip_s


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
    through the result. The band followed by its mirror image has no step.
    """
    profiles = fft.ifft(np.hstack([history.samples, history.samples[:, ::-1]]).astype(complex))
    count = profiles.shape[1]
    profiles *= weight(fft.fftfreq(count) * history.range_window_m)
    places = (frequencies_hz - history.frequencies_hz[0]) / history.frequency_step_hz
    angles = 2 * np.pi / count * places
    return finufft.nufft1d2(angles, profiles, isign=-1, eps=1e-6, modeord=1, nthreads=1)
