"""A target that moves through static clutter, found as a straight line in range and time."""

from dataclasses import dataclass

import numpy as np

from processing import PhaseHistory, range_profiles

from .._plots import pooled
from .._store import Floats, relative_power

_ROWS = (16, 64)
_MOST_COLUMNS = 768
_LEAST_CELLS_CROSSED = 4
# Along a line through noise the mean is at most 0.4, give or take 0.13.
_LEAST_MEAN_EXCESS = 1.2


@dataclass(frozen=True)
class Track:
    """From the first pulse to the last. The speed is positive away from the radar."""

    first_m: float
    last_m: float
    speed_m_s: float


def static_share(history: PhaseHistory) -> float:
    """The part of the energy that is the same in every pulse."""
    samples = history.samples[:: 1 + history.pulses // 512].astype(complex)
    mean = samples.mean(axis=0)
    return float(len(samples) * np.vdot(mean, mean).real / (np.vdot(samples, samples).real or 1))


def find_track(history: PhaseHistory) -> Track | None:
    """The clearest track that crosses several range cells, if there is one.

    What is left of strong clutter can still outshine the target, but it stays in its own range
    cell. Each cell is therefore measured against its own median over time.
    """
    if history.pulses < _ROWS[0]:
        return None
    profiles, range_m = range_profiles(history, window="hann")
    power, range_m = pooled(relative_power(profiles)[0], range_m, 1, _MOST_COLUMNS)
    groups = np.array_split(np.arange(history.pulses), min(history.pulses, _ROWS[1]))
    power = np.array([power[group].mean(axis=0) for group in groups])
    elapsed_s = history.times_s - history.times_s[0]
    when = np.array([elapsed_s[group].mean() for group in groups]) / elapsed_s[-1]
    usual = np.median(power, axis=0) + 1e-5  # sidelobes are no evidence
    strength, column, drift = _strongest_line(np.log(np.maximum(power / usual, 1)), when)
    walk_m = float(drift * (range_m[1] - range_m[0]))
    if strength < _LEAST_MEAN_EXCESS or abs(walk_m) < _LEAST_CELLS_CROSSED * history.range_cell_m:
        return None
    first_m = float(range_m[column])
    return Track(first_m, first_m + walk_m, walk_m / float(elapsed_s[-1]))


def _strongest_line(values: Floats, when: Floats) -> tuple[float, int, int]:
    """The greatest mean along `column + drift * when`, with its column and drift (Radon)."""
    count = values.shape[1]
    drifts = np.arange(1 - count, count)
    sums = np.zeros((len(drifts), count), np.float32)
    for row, share in zip(values, when, strict=True):
        shifted = np.lib.stride_tricks.sliding_window_view(np.pad(row, count), count)
        sums += shifted[count + np.rint(drifts * share).astype(int)]
    best, column = np.unravel_index(sums.argmax(), sums.shape)
    return float(sums[best, column]) / len(values), int(column), int(drifts[best])
