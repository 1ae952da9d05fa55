"""Finding a target in an image whose rows or columns have a raised floor.

Interference and lost samples spread energy along whole rows and columns.
"""

import numpy as np

from .._core import Dwell, PhaseHistory
from .._numerics import TINY, FloatArray, line_noise_floor
from ._extent import Box, Extent, detections

FAINTEST = 1e-3  # of the peak's power: the ghosts of what is fainter lie below the sidelobes
# A line holds echo if it has so many times the energy below which this share of the lines lie.
_RISE, _EMPTY_SHARE = 4, 0.1
_TAIL_SHARE = 0.02  # of the energy: what a notch leaves of the clutter is less


def local_floor(pixels: FloatArray) -> FloatArray:
    """For each pixel of an image of power, the higher of the floors of its row and its column."""
    rows, columns = line_noise_floor(pixels), line_noise_floor(pixels.T).T
    return np.maximum(np.maximum(rows, columns), TINY)


def locate_scatterers(history: PhaseHistory) -> Box:
    """Where the echo lies, without its ghosts. The box may cross an edge of either axis."""
    return box_of(history, detections(history))


def bulk_doppler(history: PhaseHistory) -> Extent:
    """The Dopplers that hold nearly all the echo, without the floor that ghosts give every one."""
    energy = detections(history).sum(axis=1)
    excess = np.maximum(energy - _RISE * np.quantile(energy, _EMPTY_SHARE), 0)
    return Extent.of(
        excess, 1 / Dwell.of(history).interval_s, circular=True, stray_share=_TAIL_SHARE
    )


def box_of(history: PhaseHistory, echo: FloatArray) -> Box:
    """The rows and columns of `echo`, a `coarse_image`, that stand above the emptier ones."""

    def extent(axis: int, period: float, *, wraps: bool) -> Extent:
        energy = np.sum(echo, axis=1 - axis, where=echo > FAINTEST * echo.max())
        stands_out = energy > _RISE * np.quantile(energy, _EMPTY_SHARE)
        return Extent.of(energy * stands_out, period, circular=wraps, stray_share=FAINTEST)

    doppler_hz = extent(0, 1 / Dwell.of(history).interval_s, wraps=True)
    range_m = extent(1, history.range_window_m, wraps=history.range_wraps)
    return Box(doppler_hz, range_m, bool(echo.any()))
