"""What the searches share: a minimiser, and a dwell that grows."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import optimize

from .._arrays import FloatArray

# L-BFGS-B's tolerance is relative. Adding this to the cost makes it nearly absolute.
_PEDESTAL = 100


def descend(
    cost: Callable[[FloatArray], tuple[float, FloatArray]],
    count: int,
    limits: FloatArray,
    tolerance: float,
) -> FloatArray:
    """L-BFGS on `count` unknowns from zero, until a step gains less than `tolerance`.

    `cost` also gives its gradient. The first unknown stays within `limits`.
    """

    def raised(steps: FloatArray) -> tuple[float, FloatArray]:
        value, gradient = cost(steps)
        return value + _PEDESTAL, gradient

    bounds = optimize.Bounds(np.full(count, -np.inf), np.full(count, np.inf))
    bounds.lb[0], bounds.ub[0] = limits
    options = {"ftol": tolerance / _PEDESTAL, "maxfun": 60, "maxls": 6}
    start = np.zeros(count)
    return optimize.minimize(
        raised, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options
    ).x


def widening(count: int, shortest: int, most_halvings: int) -> Iterator[tuple[int, slice]]:
    """Middle parts of `count` times, doubling up to the whole, each with its number of halvings."""
    for halvings in range(int(np.clip(np.log2(count / shortest), 0, most_halvings)), -1, -1):
        skip = (count - (count >> halvings)) // 2
        yield halvings, slice(skip, count - skip)
