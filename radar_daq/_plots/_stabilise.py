"""Holding a target still from one frame of a movie to the next."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from .._store import Floats
from ._view import View, thinned

_SHAPE = (400, 480)
_ENDS = (0.01, 0.99)
_ECHO_DB = 11  # this far above the bottom of its colours, a pixel is neither noise nor a sidelobe


def centre(view: View) -> tuple[float, float]:
    """The target's centre, as (row value, range in metres).

    Pixels are weighted in decibels, which follows the outline; linear power would follow glint. In
    range the target's extent is stable, so the centre there is midway between its ends.
    """
    weights = np.maximum(
        view.decibels - view.decibels.max() + min(view.dynamic_range_db - 6, 25), 0
    )
    total = np.cumsum(weights.sum(axis=0))
    ends_m = view.range_m[np.searchsorted(total, np.multiply(_ENDS, total[-1]))]
    return float(np.average(view.rows, weights=weights.sum(axis=1))), float(ends_m.mean())


def stabilised(views: Sequence[View], moving: Sequence[bool]) -> list[View]:
    """Put the views on one grid and dynamic range, centred on the target if any is `moving`."""
    if any(moving):
        views = [_centred(view) for view in views]
    framed = [view for view, held in zip(views, moving, strict=True) if held] or views
    rows = _covering([view.rows for view in framed], _SHAPE[0])
    range_m = _covering([view.range_m for view in framed], _SHAPE[1])
    span_db = float(np.median([view.dynamic_range_db for view in framed]))
    return [replace(_resampled(view, rows, range_m), dynamic_range_db=span_db) for view in views]


def _centred(view: View) -> View:
    row, range_m = centre(view)
    label = "Range from the target's middle (m)"
    return replace(view, rows=view.rows - row, range_m=view.range_m - range_m, range_label=label)


def _covering(axes: Sequence[Floats], count: int) -> Floats:
    """An axis that covers nearly every frame. Quantiles keep one smeared frame from widening it."""
    first, last = np.array([axis[[0, -1]] for axis in axes]).T
    return np.linspace(np.quantile(first, 0.1), np.quantile(last, 0.9), count)


def _resampled(view: View, rows: Floats, range_m: Floats) -> View:
    view = thinned(view, *_SHAPE)
    places = [
        np.interp(wanted, axis, np.arange(len(axis)), left=-2, right=-2)
        for wanted, axis in ((rows, view.rows), (range_m, view.range_m))
    ]
    grid = np.meshgrid(*places, indexing="ij")
    shown = ndimage.map_coordinates(view.decibels, grid, order=1, cval=-120)
    return replace(
        view,
        decibels=shown,
        rows=rows,
        range_m=range_m,
        outside_db=_outside_db(view, rows, range_m),
    )


def _outside_db(view: View, rows: Floats, range_m: Floats) -> float | None:
    """The level of the strongest echo that the view, or this grid for it, leaves out."""
    inside = [
        (axis >= wanted[0]) & (axis <= wanted[-1])
        for wanted, axis in ((rows, view.rows), (range_m, view.range_m))
    ]
    cut_db = float(view.decibels[~np.outer(*inside)].max(initial=-np.inf))
    if cut_db > _ECHO_DB - view.dynamic_range_db:
        return cut_db if view.outside_db is None else max(cut_db, view.outside_db)
    return view.outside_db
