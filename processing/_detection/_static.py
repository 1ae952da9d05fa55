"""Echoes that stay at one range: their share of the data, and how much they waver."""

import numpy as np
from scipy import fft

from .._constants import SEARCH_SAMPLES
from .._core import Dwell, PhaseHistory
from .._numerics import ComplexArray, power, unit_power
from ._extent import coarse_image

_POWER_ITERATIONS = 4  # enough for a component with over half of the energy to come out
_MAX_CHANGE = 0.2  # of its power, from pulse to pulse: a Doppler of up to 7 % of the PRF


def dominant_echo(history: PhaseHistory) -> tuple[ComplexArray, float]:
    """The spectrum, of unit norm, that the pulses have most in common; and its share of the energy.

    Its amplitude and phase may waver, as those of antenna leakage do. If they change quickly, it
    is a moving scatterer or a transmitter, and its share is given as zero.
    """
    samples = unit_power(history.samples[:: 1 + history.samples.size // SEARCH_SAMPLES])
    spectrum = samples[len(samples) // 2] + samples.mean(axis=0)
    for _ in range(_POWER_ITERATIONS):
        spectrum = (samples @ spectrum.conj()).conj() @ samples
        spectrum /= np.linalg.norm(spectrum) or 1
    amplitudes = unit_power(history.samples @ spectrum.conj())
    steady = power(np.diff(amplitudes)).sum() < _MAX_CHANGE * len(amplitudes)
    return spectrum, bool(steady) * float(power(samples @ spectrum.conj()).sum()) / samples.size


def lasting_share(history: PhaseHistory, spectrum: ComplexArray) -> float:
    """The share of a typical pulse's energy that has this spectrum. A passing echo adds nothing."""
    samples = unit_power(history.samples)
    return float(np.median(power(samples @ spectrum.conj()))) / len(spectrum)


def clutter_spread_hz(history: PhaseHistory, left_over: float) -> float:
    """The half-width of a notch that leaves clutter `left_over` times the rest's energy.

    Clutter that sways has the same spectrum on both sides of zero Doppler, and a mover has not.
    """
    spectrum = coarse_image(history).sum(axis=1, dtype=float)
    near = np.arange(len(spectrum) // 4)  # a notch ends at a quarter of the PRF
    clutter = 2 * np.maximum(np.minimum(spectrum[near], spectrum[-near]) - np.median(spectrum), 0)
    beyond = clutter.sum() - np.cumsum(clutter)
    bins = np.count_nonzero(beyond > left_over * max(spectrum.sum() - clutter.sum(), 0))
    doppler_hz = fft.fftfreq(len(spectrum), Dwell.of(history).interval_s)
    return float(doppler_hz[min(bins, max(len(near) - 1, 0))])
