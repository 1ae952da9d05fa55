"""Fits and unwrapping that a few wild values do not upset."""

from statistics import NormalDist

import numpy as np
from numpy.polynomial import Legendre, legendre
from scipy import ndimage

from .._constants import MAX_ORDER, OUTLIER_SIGMAS, POINTS_PER_COEFFICIENT
from ._arrays import FloatArray

_REWEIGHTINGS = 6  # enough for the weights to let go of outliers that are a fifth of the points
_UNWRAP_POINTS = 5  # so that two outliers in a row are outvoted
_MEDIAN_ERROR_SIGMAS = NormalDist().inv_cdf((1 + 0.5) / 2)


def robust_polynomial(
    times_s: FloatArray, values: FloatArray, *, max_order: int = MAX_ORDER
) -> Legendre:
    """A fit by iteratively reweighted least squares, of the order that Schwarz's criterion picks.

    The criterion's penalty is doubled, since the errors of neighbouring pulses are correlated.
    """
    count = len(values)
    if count == 1:
        return Legendre(values)
    domain = times_s[[0, -1]]
    max_order = max(1, min(max_order, count // POINTS_PER_COEFFICIENT))
    terms = legendre.legvander(np.interp(times_s, domain, [-1, 1]), max_order)
    weights = np.ones(count)
    for _ in range(_REWEIGHTINGS):
        q, r = np.linalg.qr(terms * weights[:, None])
        parts = q.T @ (values * weights)
        errors = np.abs(values - terms @ np.linalg.lstsq(r, parts)[0])
        sigma = np.median(errors) / _MEDIAN_ERROR_SIGMAS + np.finfo(np.float32).eps ** 2
        weights = 1 / np.hypot(1, (errors / (OUTLIER_SIGMAS * sigma)) ** 2)
    cost = 2 * np.log(count) * np.arange(max_order + 1) - np.cumsum((parts / sigma) ** 2)
    size = int(cost[1:].argmin()) + 2
    return Legendre(np.linalg.lstsq(r[:size, :size], parts[:size])[0], domain)


def unwrap_turns(turns: FloatArray) -> FloatArray:
    """Unwrap values that repeat after 1, each against the mean of its neighbours."""
    around = ndimage.uniform_filter1d(np.exp(2j * np.pi * turns), _UNWRAP_POINTS, mode="nearest")
    return turns - np.rint(turns - np.unwrap(np.angle(around)) / (2 * np.pi))
