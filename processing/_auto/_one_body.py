"""Whether targets that were told apart could be the parts of one."""

from itertools import combinations

import numpy as np

from .._constants import GUARD_CELLS
from .._core import Motion
from .._detection import locate_scatterers
from ._compensate import motion_doppler_hz
from ._targets import count_scatterers

_NEXT_FOLD_PRFS = 1.5  # a part of a target that folds once is less than this from the rest
_FEW = 3  # scatterers: some rotation of one body focuses so few, whatever their motion
_COMPARE = "Compare with --one-target, or state known angles."


def one_body_doubts(motions: list[Motion]) -> tuple[str, ...]:
    """The doubt of the first pair that has one. Each motion's history holds that target alone."""
    doubts = (_doubt(*pair) for pair in combinations(motions, 2))
    return tuple(filter(None, doubts))[:1]


def _doubt(one: Motion, other: Motion) -> str:
    history, boxes = one.history, [locate_scatterers(each.history) for each in (one, other)]
    ranges, widths_hz = [box.range_m for box in boxes], sum(box.doppler_hz.width for box in boxes)
    path_m = other.radial_range_m - one.radial_range_m
    nearest_m = np.abs(path_m + ranges[1].centre - ranges[0].centre).min()
    overlap = 2 * nearest_m < ranges[0].width + ranges[1].width
    points = [each.width <= GUARD_CELLS / 2 * history.range_cell_m for each in ranges]

    prf_hz = 1 / history.pulse_interval_s
    apart_hz = abs(float(np.median(motion_doppler_hz(history, path_m))))
    span_hz = apart_hz + widths_hz / 2
    adjacent = apart_hz < _NEXT_FOLD_PRFS * prf_hz
    if overlap and adjacent and span_hz > prf_hz:
        return (
            "The targets share their ranges and lie side by side in Doppler, so they may be one "
            f"target that is aliased. A PRF of {2 * span_hz:.0f} Hz or more would show that."
        )
    if overlap and widths_hz > prf_hz:
        return (
            "The targets share their ranges and fill the Doppler span between them, so one may be "
            "the other's propeller. Compare with --one-target."
        )
    if overlap and adjacent and any(points):
        return (
            "One of the targets is a single scatterer within another's ranges, so it may be a part "
            f"of that one which moves by itself, or turns widely. {_COMPARE}"
        )
    if overlap and 2 * apart_hz < widths_hz:
        return (
            "The targets share their ranges and their Doppler, so they may be the parts of one "
            f"that tumbles. {_COMPARE}"
        )
    if adjacent and all(count_scatterers(each.history) <= _FEW for each in (one, other)):
        doubt = "Two targets are a few scatterers each, which one turning body could carry."
        return f"{doubt} {_COMPARE}"
    return ""
