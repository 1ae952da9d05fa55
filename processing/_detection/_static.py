"""Echoes that stay at one range: their share of the data, and how much they waver."""

import numpy as np

from .._constants import GUARD_CELLS, SEARCH_SAMPLES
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


def clutter_spread_hz(history: PhaseHistory, least_share: float) -> float:
    """The Doppler at which clutter sinks into the rest of the spectrum.

    Clutter that sways has the same spectrum on both sides of zero Doppler, and a mover has not. The
    answer is zero if it has under `least_share` times the rest's energy.
    """
    spectrum = coarse_image(history).sum(axis=1, dtype=float)
    near = np.arange(len(spectrum) // 4)  # a notch ends at a quarter of the PRF
    both = np.minimum(spectrum[near], spectrum[-near])
    if len(both) < GUARD_CELLS:
        return 0.0
    # The spectrum has fallen well below its peak, and falls by less than half in the next octave.
    for edge in range(int(both.argmax()), len(both) - 1):
        floor = np.median(both[edge + 1 : 2 * edge + GUARD_CELLS])
        if both[edge] < min(2 * floor, both.max() / 4):
            break
    else:
        return 0.0
    clutter = 2 * np.maximum(both[:edge] - floor, 0).sum()
    if clutter <= least_share * (spectrum.sum() - clutter):
        return 0.0
    return float(edge / (len(spectrum) * Dwell.of(history).interval_s))
