"""Echoes that stay at one range: their share of the data, and how much they waver."""

import math

import numpy as np
from numpy.typing import NDArray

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
from ._extent import Extent, coarse_image, detections

_POWER_ITERATIONS = 4  # enough for a component with over half of the energy to come out
_MAX_CHANGE = 0.2  # of its power, from pulse to pulse: a Doppler of up to 7 % of the PRF
_LEFT_OVER = 1e-3  # of the rest's energy: a notch may leave so much clutter, -30 dB
_FALLEN = 4  # 6 dB: the ripple on the top of a spectrum is less
# A cell holds a target if it is so much stronger on one side of zero Doppler, or of mid-dwell.
_LOPSIDED = 4
_TAIL_SHARE = 0.05  # of an echo's energy, left out of its extent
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


def static_share(history: PhaseHistory) -> float:
    """The share of the energy that is the same in every pulse."""
    return float(power(unit_power(history.samples).mean(axis=0)).mean())


def mover_gap(history: PhaseHistory, moving: PhaseHistory) -> float:
    """How far the static echo lies from the `moving` rest, in units of the size of that rest.

    The gaps in Doppler and in range add up. The result is zero if the rest reaches zero Doppler, or
    spans all the ranges of the static echo.
    """
    echo = detections(moving)

    def extent(energy: FloatArray, *, circular: bool) -> Extent:
        return Extent.of(energy, 1, circular=circular, stray_share=_TAIL_SHARE)

    doppler = extent(echo.sum(axis=1), circular=True)
    if (across := abs(doppler.centre) / doppler.width - 1 / 2) <= 0:
        return 0.0
    mover, static = (extent(e, circular=False) for e in (echo.sum(axis=0), detections(history)[0]))
    beyond = abs(mover.centre - static.centre) + (static.width - mover.width) / 2
    return across + max(beyond - static.width, 0) / mover.width if beyond > 0 else 0.0


def clutter_spread_hz(history: PhaseHistory, least_share: float) -> float:
    """The Doppler at which clutter sinks into the rest of the spectrum, or is too weak to matter.

    It is zero if the clutter has under `least_share` times the rest's energy.
    """
    pixels = coarse_image(history)
    return _clutter_bins(pixels, least_share) / (len(pixels) * Dwell.of(history).interval_s)


def has_widespread_clutter(history: PhaseHistory, least_share: float) -> bool:
    """Whether echo about zero Doppler lies at most ranges, as that of the ground or sea does."""
    # A few frequencies show the Doppler spectrum, and most data need no more than that.
    few = slice(None, None, max(len(history.frequencies_hz) // SEARCH_CELLS, 1))
    samples, frequencies_hz = history.samples[:, few], history.frequencies_hz[few]
    if not clutter_spread_hz(PhaseHistory(samples, frequencies_hz, history.times_s), least_share):
        return False
    pixels = coarse_image(history)
    if not (bins := _clutter_bins(pixels, least_share)):
        return False
    sides = np.array([pixels[side * np.arange(bins)].mean(axis=0) for side in (-1, 1)])
    least = max(detection_threshold(1, bins) * noise_floor(pixels), _DEEPEST * sides.mean())
    lit = sides.min(axis=0) > np.maximum(least, sides.max(axis=0) / _LOPSIDED)
    return bool(lit.mean() > 1 / 2 and np.mean(lit & _stays(history, bins / len(pixels))) > 1 / 2)


def _stays(history: PhaseHistory, prf_share: float) -> NDArray[np.bool_]:
    """For each range, whether the echo within this share of the PRF is in both half dwells.

    A target that crosses the window at a blind speed lies at most ranges too, but at each in turn.
    """
    middle, levels = history.pulses // 2, []
    for half in map(history.select, (slice(middle), slice(middle, None))):
        pixels = coarse_image(half).astype(float)
        pixels *= power(half.samples.astype(complex)).mean() / (pixels.mean() or 1)
        bins = math.ceil(prf_share * len(pixels))
        levels.append(pixels[np.arange(-bins, bins + 1)].mean(axis=0))
    return np.asarray(np.max(levels, axis=0) < _LOPSIDED * np.min(levels, axis=0))


def _clutter_bins(pixels: FloatArray, least_share: float) -> int:
    """Clutter has the same spectrum on both sides of zero Doppler, and a mover seldom has."""
    near, spectrum = np.arange(len(pixels) // 4), pixels.sum(axis=1, dtype=float)  # to PRF / 4
    if len(near) < GUARD_CELLS:
        return 0
    both = np.minimum(spectrum[near], spectrum[-near])
    # Where clutter lies at most ranges, the median over range shows its shape without the target.
    usual, peak = (
        np.median(pixels[np.r_[near, -near]], axis=1).reshape(2, -1).min(axis=0),
        int(both.argmax()),
    )
    if usual[peak] * pixels.shape[1] > _DEEPEST * both[peak]:
        both = np.minimum(both, usual * (both[peak] / usual[peak]))
    # The spectrum has fallen well below its peak, and falls by less than half in the next octave.
    for edge in range(peak, len(both) - 1):
        floor = np.median(both[edge + 1 : 2 * edge + GUARD_CELLS])
        if both[edge] < min(2 * floor, both[peak] / _FALLEN):
            # The energy from each Doppler outwards: of the clutter, and of all the rest.
            beyond = np.cumsum(2 * np.maximum(both[:edge] - floor, 0)[::-1])[::-1]
            inside = np.cumsum(np.r_[0, spectrum[0], (spectrum[near] + spectrum[-near])[1:]])
            rest = spectrum.sum() - inside[:edge] - beyond
            bins = int(np.argmax(np.r_[beyond <= _LEFT_OVER * rest, True]))
            return bins if beyond[0] > least_share * rest[min(bins, edge - 1)] else 0
    return 0
