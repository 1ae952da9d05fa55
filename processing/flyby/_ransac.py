"""Polynomial fits by random sample consensus (RANSAC)."""

import numpy as np
from numpy.polynomial import Legendre, legendre

from .._numerics import FloatArray

_REFITS = 3  # by least squares on the inliers, which each refit may add to


def ransac(
    times_s: FloatArray, values: FloatArray, *, degree: int, tolerance: float, trials: int = 300
) -> tuple[Legendre, float]:
    """The polynomial that most values lie within `tolerance` of, and the share of them that do.

    Each trial passes through one value from each of `degree + 1` stretches of time. The draws are
    the same at every call, so that a recording always gives the same image.
    """
    if len(values) <= degree:
        raise ValueError(f"a fit of degree {degree} needs {degree + 1} values, not {len(values)}")
    domain = times_s[[0, -1]]
    terms = legendre.legvander(np.interp(times_s, domain, [-1, 1]), degree)
    edges = np.arange(degree + 2) * len(values) // (degree + 1)
    drawn = np.random.default_rng(0).integers(edges[:-1], edges[1:], (trials, degree + 1))
    guesses = (np.linalg.pinv(terms[drawn]) @ values[drawn, None])[..., 0]
    errors = np.abs(guesses @ terms.T - values)
    best = np.square(np.minimum(errors, tolerance)).sum(axis=1).argmin()
    coefficients, inliers = guesses[best], errors[best] <= tolerance
    for _ in range(_REFITS):
        if inliers.sum() > degree:
            coefficients = np.linalg.lstsq(terms[inliers], values[inliers])[0]
            inliers = np.abs(terms @ coefficients - values) <= tolerance
    return Legendre(coefficients, domain), float(inliers.mean())
