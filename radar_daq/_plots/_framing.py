"""Framing a picture: the part of an image that holds the target."""

import numpy as np
from numpy.typing import NDArray

from processing import detection_threshold, noise_floor

from .._store import Floats

_SIDELOBE_LEVEL = 10**-3.2  # just above those of the default window
_NEVER_STRAY = 0.1  # a pixel within 10 dB of the peak is shown, however far from the rest
_LEAST_PIXELS_A_SIDE = 48


def target_box(power: Floats) -> tuple[slice, slice]:
    """The rows and columns that stand clear of noise and of the sidelobes of a peak of 1."""
    threshold = max(noise_floor(power) * detection_threshold(power.size), _SIDELOBE_LEVEL)
    rows, columns = np.nonzero(power > threshold)
    if not len(rows):
        return slice(None), slice(None)
    bright = power[rows, columns]
    body = _near_the_bulk(rows, bright) & _near_the_bulk(columns, bright) | (bright > _NEVER_STRAY)
    excess = np.log(bright[body] / threshold)
    return _stretch(rows[body], excess), _stretch(columns[body], excess)


def _near_the_bulk(places: NDArray[np.intp], power: Floats) -> NDArray[np.bool_]:
    """False for a spur, or a wall, that lies well away from most of the echo."""
    first, last = _ends(places, power, 0.03)
    return np.abs(places - (first + last) / 2) <= 1.5 * (last - first) + _LEAST_PIXELS_A_SIDE / 2


def _stretch(places: NDArray[np.intp], weights: Floats) -> slice:
    """Where all but a few of the pixels lie, with a margin."""
    first, last = _ends(places, weights, 0.002)
    margin = max(0.15 * (last - first), (_LEAST_PIXELS_A_SIDE - (last - first)) / 2)
    return slice(max(round(first - margin), 0), round(last + margin) + 1)


def _ends(places: NDArray[np.intp], weights: Floats, share: float) -> NDArray[np.intp]:
    """The places with `share` of the weight before the first, and as much after the last."""
    total = np.cumsum(np.bincount(places, weights))
    return np.searchsorted(total, [share * total[-1], (1 - share) * total[-1]])
