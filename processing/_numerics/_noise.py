"""The noise floor, and thresholds above it.

The power of complex Gaussian noise is exponentially distributed, and its mean over several
independent looks follows a gamma distribution.
"""

import numpy as np
from scipy import special

from .._constants import FALSE_ALARM_RATE, SEARCH_SAMPLES
from ._arrays import TINY, FloatArray

_EMPTY_SHARE = 0.25  # of a range profile: a target and its walk may take all the rest


def noise_floor(power: FloatArray) -> float:
    """The mean noise power in an array that a target leaves mostly empty. Never zero."""
    # An odd stride does not keep to the same few columns of an image.
    some = power.ravel()[:: 1 + 2 * (2 * power.size // SEARCH_SAMPLES)]
    rounding = float(np.finfo(np.float32).eps) * float(power.mean())
    return max(_noise_mean(some, looks=1, quantile=0.5).item(), rounding, TINY**2)


def line_noise_floor(power: FloatArray) -> FloatArray:
    """The same for each row of an image, [row, column]: shape [row, 1]."""
    return _noise_mean(power, looks=1, quantile=0.5)


def profile_noise_floor(power: FloatArray, looks: int) -> FloatArray:
    """The same for each profile of `power` [..., range], a mean of `looks` pulses: [..., 1]."""
    return _noise_mean(power, looks, _EMPTY_SHARE)


def detection_threshold(cells: int, looks: int = 1) -> float:
    """The multiple of the noise floor that any of so many cells passes at `FALSE_ALARM_RATE`."""
    return float(special.gammainccinv(looks, FALSE_ALARM_RATE / cells)) / looks


def excess_power(power: FloatArray, looks: int) -> FloatArray:
    """How far each cell of the profiles `power` [..., range] lies above its own threshold."""
    return np.maximum(power - profile_noise_floor(power, looks) * detection_threshold(1, looks), 0)


def _noise_mean(power: FloatArray, looks: int, quantile: float) -> FloatArray:
    level = np.quantile(power, quantile, axis=-1, keepdims=True)
    return level * (looks / float(special.gammaincinv(looks, quantile)))
