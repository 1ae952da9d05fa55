"""Polynomial fits by random sample consensus (RANSAC)."""

import numpy as np
from numpy.polynomial import Legendre, legendre

from .._numerics import FloatArray


def ransac(
    times_s: FloatArray, values: FloatArray, *, degree: int, tolerance: float, trials: int = 300
) -> tuple[Legendre, float]:
    """The polynomial that most values lie within `tolerance` of, and the share of them that do.

    Each trial passes through one value from each of `degree + 1` stretches of time, and the
    best is refitted to its inliers. The draws never change, so neither does a recording's image.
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
    inliers = errors[best] <= tolerance
    inliers[drawn[best]] = True  # whatever the rounding error
    fit = Legendre(np.linalg.lstsq(terms[inliers], values[inliers])[0], domain)
    return fit, float(np.mean(np.abs(fit(times_s) - values) <= tolerance))
