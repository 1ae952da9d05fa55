"""Tapers, which trade resolution for lower sidelobes."""

from typing import Literal

import numpy as np

from ._arrays import FloatArray

Window = Literal["none", "taylor", "hann", "hamming", "blackman", "blackman-harris"]

# Each is a sum of cosines, which unlike scipy's tables can be taken at uneven positions.
_COSINES: dict[Window, tuple[float, ...]] = {
    "none": (1.0,),
    "taylor": (0.600457, 0.413535, -0.018248, 0.005138, -0.000882),  # nbar = 5, PSLR -35 dB
    "hann": (0.5, 0.5),
    "hamming": (0.54, 0.46),
    "blackman": (0.42, 0.5, 0.08),
    "blackman-harris": (0.35875, 0.48829, 0.14128, 0.01168),
}


def taper(window: Window, positions: FloatArray) -> FloatArray:
    """The window's weights at `positions`, which need not be even or in order.

    Each sample stands for the stretch around it, so that none gets a weight of zero.
    """
    check_window(window)
    span = np.ptp(positions)
    if span == 0:
        return np.ones(len(positions), np.float32)
    turns = ((positions - positions.min()) / span - 0.5) * (1 - 1 / len(positions))
    weights = np.polynomial.chebyshev.chebval(np.cos(2 * np.pi * turns), _COSINES[window])
    return weights.astype(np.float32)


def check_window(window: Window) -> None:
    if window not in _COSINES:
        raise ValueError(f"window must be one of {', '.join(_COSINES)}, not {window!r}")
