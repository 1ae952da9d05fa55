"""Echoes that stay at one range: their share of the data, and how much they waver."""

from dataclasses import replace

import numpy as np

from .._constants import GUARD_CELLS, SEARCH_CELLS, SEARCH_SAMPLES
from .._core import Dwell, PhaseHistory
from .._numerics import (
    ComplexArray,
    FloatArray,
    detection_threshold,
    noise_floor,
    power,
    unit_power,
)
from ._extent import coarse_image

_POWER_ITERATIONS = 4  # enough for a component with over half of the energy to come out
_MAX_CHANGE = 0.2  # of its power, from pulse to pulse: a Doppler of up to 7 % of the PRF
_LEFT_OVER = 1e-3  # of the rest's energy: a notch may leave so much clutter, -30 dB
_DEEPEST = 0.01  # of the clutter's mean over range: a cell with less holds only sidelobes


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
    """The Doppler at which clutter sinks into the rest of the spectrum, or is too weak to matter.

    It is zero if the clutter has under `least_share` times the rest's energy.
    """
    spectrum = coarse_image(history).sum(axis=1, dtype=float)
    return _clutter_bins(spectrum, least_share) / (len(spectrum) * Dwell.of(history).interval_s)


def widespread_clutter_hz(history: PhaseHistory, least_share: float) -> float:
    """The same, but zero unless the clutter lies at most ranges, as the ground and the sea do."""
    # A few frequencies show the Doppler spectrum, and most data need no more than that.
    stride = max(len(history.frequencies_hz) // SEARCH_CELLS, 1)
    few = replace(
        history,
        samples=history.samples[:, ::stride],
        frequencies_hz=history.frequencies_hz[::stride],
        mask=None,
    )
    if not clutter_spread_hz(few, least_share):
        return 0.0
    pixels = coarse_image(history)
    bins = _clutter_bins(pixels.sum(axis=1, dtype=float), least_share)
    near = pixels[np.arange(1 - bins, bins)].mean(axis=0) if bins else np.zeros(1)
    least = max(detection_threshold(1, 2 * bins + 1) * noise_floor(pixels), _DEEPEST * near.mean())
    return bool(np.mean(near > least) > 1 / 2) * bins / (len(pixels) * Dwell.of(history).interval_s)


def _clutter_bins(spectrum: FloatArray, least_share: float) -> int:
    """Clutter has the same spectrum on both sides of zero Doppler, and a mover has not."""
    near = np.arange(len(spectrum) // 4)  # a notch ends at a quarter of the PRF
    both = np.minimum(spectrum[near], spectrum[-near])
    # The spectrum has fallen well below its peak, and falls by less than half in the next octave.
    for edge in range(int(both.argmax()), len(both) - 1) if len(both) >= GUARD_CELLS else ():
        floor = np.median(both[edge + 1 : 2 * edge + GUARD_CELLS])
        if both[edge] < min(2 * floor, both.max() / 4):
            clutter = 2 * np.maximum(both[:edge] - floor, 0)
            rest = spectrum[edge : len(spectrum) + 1 - edge].sum()
            beyond = np.cumsum(clutter[::-1])[::-1]
            return int(
                np.count_nonzero(beyond > _LEFT_OVER * rest) * (beyond[0] > least_share * rest)
            )
    return 0
