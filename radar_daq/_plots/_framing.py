"""Framing a picture: the part of an image that holds the target."""

import numpy as np
from numpy.typing import NDArray

from processing import detection_threshold, noise_floor

from .._store import Floats

_SIDELOBE_LEVEL = 10**-3.2  # just above those of the default window
_NEVER_STRAY = 0.01  # a pixel within 20 dB of the peak is shown, however far from the rest
_SCALLOPING = 0.7  # of a peak's power, the least that its brightest pixel has at two pixels a cell
# Echo is only reported this far above the threshold, which noise or a sidelobe now and then passes.
_REPORTED = 2
_LEAST_PIXELS_A_SIDE = 48


def target_box(power: Floats) -> tuple[slice, slice]:
    """The rows and columns that stand clear of noise and of the sidelobes of a peak of 1."""
    threshold = _echo_threshold(power)
    rows, columns = np.nonzero(power > threshold)
    if not len(rows):
        return slice(None), slice(None)
    bright = power[rows, columns]
    strong = bright > _NEVER_STRAY * _SCALLOPING
    body = _near_the_bulk(rows, bright) & _near_the_bulk(columns, bright) | strong
    excess, strong = np.log(bright[body] / threshold), strong[body]
    return _stretch(rows[body], excess, strong), _stretch(columns[body], excess, strong)


def echo_outside(power: Floats, rows: slice, columns: slice) -> float:
    """The greatest power beyond a box, if it is clear of noise and sidelobes; else 0."""
    beside = power[rows]
    parts = (
        power[: rows.start or 0],
        power[rows.stop or len(power) :],
        beside[:, : columns.start or 0],
        beside[:, columns.stop or power.shape[1] :],
    )
    strongest = max(float(part.max(initial=0)) for part in parts)
    return strongest if strongest > _REPORTED * _echo_threshold(power) else 0.0


def _echo_threshold(power: Floats) -> float:
    return max(noise_floor(power) * detection_threshold(power.size), _SIDELOBE_LEVEL)


def _near_the_bulk(places: NDArray[np.intp], power: Floats) -> NDArray[np.bool_]:
    """False for a spur, or a wall, that lies well away from most of the echo."""
    first, last = _ends(places, power, 0.03)
    return np.abs(places - (first + last) / 2) <= 1.5 * (last - first) + _LEAST_PIXELS_A_SIDE / 2


def _stretch(places: NDArray[np.intp], weights: Floats, strong: NDArray[np.bool_]) -> slice:
    """Where the strong pixels and all but a few of the others lie, with a margin."""
    first, last = _ends(places, weights, 0.002)
    first, last = places[strong].min(initial=first), places[strong].max(initial=last)
    margin = max(0.15 * (last - first), (_LEAST_PIXELS_A_SIDE - (last - first)) / 2)
    return slice(max(round(first - margin), 0), round(last + margin) + 1)


def _ends(places: NDArray[np.intp], weights: Floats, share: float) -> NDArray[np.intp]:
    """The places with `share` of the weight before the first, and as much after the last."""
    total = np.cumsum(np.bincount(places, weights))
    return np.searchsorted(total, [share * total[-1], (1 - share) * total[-1]])
