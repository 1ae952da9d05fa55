"""The optimiser of every search that has a gradient."""

from collections.abc import Callable

import numpy as np
from scipy import optimize

from ._arrays import FloatArray

MAX_ITERATIONS = 40  # a search that has not converged by then is fitting the noise
_LINE_SEARCH_STEPS = 6  # more than this only chase the rounding error of a float32 cost


def minimise(
    cost: Callable[[FloatArray], tuple[float, FloatArray]],
    start: FloatArray,
    tolerance: float,
    iterations: int = MAX_ITERATIONS,
    first_bounds: FloatArray | None = None,
) -> tuple[FloatArray, float]:
    """The nearest minimum and its cost, by L-BFGS. `cost` gives its value and its gradient.

    It stops when two iterations together gain less than `tolerance`: one alone may be short by
    chance. The first step has a length of 1, so scale the unknowns to suit. `first_bounds` are
    the least and greatest value of the first unknown.
    """
    costs: list[float] = []

    def stop_when_level(intermediate_result: optimize.OptimizeResult) -> None:
        costs.append(intermediate_result.fun)
        if len(costs) > 2 and costs[-3] - costs[-1] < tolerance:
            raise StopIteration

    free = [(-np.inf, np.inf)] * (len(start) - 1)
    best = optimize.minimize(
        cost,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=None if first_bounds is None else [first_bounds, *free],
        callback=stop_when_level,
        options={"maxiter": iterations, "maxfun": 2 * iterations, "maxls": _LINE_SEARCH_STEPS},
    )
    return best.x, float(best.fun)
