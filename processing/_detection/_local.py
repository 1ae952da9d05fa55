"""Detection against the floor of a pixel's own row and column.

Interference and lost samples spread energy along whole rows and columns of an image, and a target
that is out of focus does so along its columns. A scatterer in focus stands above both.
"""

import numpy as np

from .._core import Dwell, PhaseHistory
from .._numerics import TINY, FloatArray, detection_threshold, line_noise_floor
from ._extent import Box, Extent, coarse_image

_FAINTEST = 1e-3  # of the peak's power: the ghosts of what is fainter lie below the sidelobes


def local_floor(power: FloatArray) -> FloatArray:
    """For each pixel of an image, the higher of the floors of its row and of its column."""
    rows, columns = line_noise_floor(power), line_noise_floor(power.T).T
    return np.maximum(np.maximum(rows, columns), TINY)


def locate_scatterers(history: PhaseHistory) -> Box:
    """Where peaks stand above their local floor; the box may cross an edge of either axis."""
    power = coarse_image(history)
    power *= power > np.maximum(local_floor(power) * detection_threshold(power.size), _FAINTEST)
    doppler_hz = Extent.of(power.sum(axis=1), 1 / Dwell.of(history).interval_s, circular=True)
    range_m = Extent.of(power.sum(axis=0), history.range_window_m, circular=history.range_wraps)
    return Box(doppler_hz, range_m, bool(power.any()))
