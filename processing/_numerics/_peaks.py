"""Peaks: where one lies between the samples, and thinning an array without losing any."""

import math

import numpy as np

from ._arrays import FloatArray


def parabolic_peak(values: FloatArray, at: int | None = None) -> tuple[float, float]:
    """The fractional index and height of a peak, by the parabola through its three samples.

    `at` is the peak's sample, by default the highest. The ends of `values` count as neighbours.
    """
    at = int(values.argmax()) if at is None else at
    before, top, after = values.item(at - 1), values.item(at), values.item((at + 1) % len(values))
    curvature = 2 * top - before - after
    offset = (after - before) / (2 * curvature) if curvature > 0 else 0.0
    return at + offset, top + curvature * offset**2 / 2


def max_pool(
    power: FloatArray, positions: FloatArray, axis: int, most: int
) -> tuple[FloatArray, FloatArray]:
    """Shorten an axis to `most` or fewer by keeping the greatest of each few, and its positions."""
    factor = math.ceil(len(positions) / most)
    if factor == 1:
        return power, positions
    starts = np.arange(0, len(positions), factor)
    middles = positions[starts] + (factor - 1) / 2 * (positions[1] - positions[0])
    return np.maximum.reduceat(power, starts, axis=axis), middles
