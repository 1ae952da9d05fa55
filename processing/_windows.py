"""Tapers, which trade resolution for lower sidelobes."""

from functools import cache
from typing import Literal, get_args

import numpy as np

from ._arrays import FloatArray

Window = Literal["none", "taylor", "hann", "hamming", "blackman", "blackman-harris"]

_POINTS = 2049
_SCIPY_NAMES = {"none": "boxcar", "taylor": ("taylor", 5, 35), "blackman-harris": "blackmanharris"}


def taper(window: Window, positions: FloatArray) -> FloatArray:
    """The window's weights at `positions`, which need not be even or in order.

    Each sample stands for the stretch around it, so that none gets a weight of zero.
    """
    shape = _shape(window)
    span = np.ptp(positions)
    if span == 0:
        return np.ones(len(positions), np.float32)
    where = (positions - positions.min()) / span - 0.5
    where *= 1 - 1 / len(positions)
    return np.interp(where, np.linspace(-0.5, 0.5, _POINTS), shape).astype(np.float32)


def check_window(window: Window) -> None:
    if window not in get_args(Window):
        raise ValueError(f"window must be one of {', '.join(get_args(Window))}, not {window!r}")


@cache
def _shape(window: Window) -> FloatArray:
    from scipy.signal import get_window  # slow to import

    check_window(window)
    return get_window(_SCIPY_NAMES.get(window, window), _POINTS, fftbins=False)
