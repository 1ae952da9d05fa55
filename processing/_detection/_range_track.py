"""A moving echo among static ones, found as a straight line in range and time."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._constants import SIDELOBE_LEVEL
from .._core import PhaseHistory, range_profiles
from .._numerics import max_pool, relative_power

_ROWS, _COLUMNS = 64, 768  # the most in the range-time map; the search costs rows * columns**2


@dataclass(frozen=True)
class RangeTrack:
    """A line from the first pulse to the last.

    Attributes:
        speed_m_s: Positive away from the radar.
        strength_nats: The mean, along it, of the log of each cell's power over its usual power.
    """

    first_m: float
    last_m: float
    speed_m_s: float
    strength_nats: float


def strongest_track(history: PhaseHistory) -> RangeTrack:
    """The Radon transform's strongest line, of two or more pulses.

    What is left of strong clutter can still outshine a target, but it stays in its own range
    cell. Each cell is therefore measured against its own median over time.
    """
    profiles, range_m = range_profiles(history, window="hann")
    power, range_m = max_pool(relative_power(profiles), range_m, 1, _COLUMNS)
    groups = np.array_split(np.arange(history.pulses), min(history.pulses, _ROWS))
    power = np.array([power[group].mean(axis=0) for group in groups])
    excess = np.log(np.maximum(power / (np.median(power, axis=0) + SIDELOBE_LEVEL), 1))

    elapsed_s, count = history.times_s - history.times_s[0], len(range_m)
    walks = np.arange(1 - count, count)  # in columns, over the whole dwell
    sums = np.zeros((len(walks), count), np.float32)
    for row, group in zip(excess, groups, strict=True):
        shifts = np.rint(walks * elapsed_s[group].mean() / elapsed_s[-1]).astype(int)
        sums += sliding_window_view(np.pad(row, count), count)[count + shifts]
    best, column = np.unravel_index(sums.argmax(), sums.shape)
    first_m, walk_m = float(range_m[column]), float(walks[best] * (range_m[1] - range_m[0]))
    strength_nats = float(sums.max()) / len(groups)
    return RangeTrack(first_m, first_m + walk_m, walk_m / float(elapsed_s[-1]), strength_nats)
