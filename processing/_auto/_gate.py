"""Stage 3, in range: the gate. It saves time and memory, and must lose no echo."""

from dataclasses import replace

import numpy as np

from .._constants import GUARD_CELLS
from .._core import Motion, PhaseHistory, correction, crop_range
from .._detection import RangeTrack, detections, find_target
from ._options import AutoOptions


def choose_gate(
    history: PhaseHistory, track: RangeTrack | None, options: AutoOptions
) -> tuple[PhaseHistory, str]:
    """The history within the ranges of the target and of its track, and why."""
    if options.keep_ranges:
        return history, "as stated"
    if history.angles_rad is not None:
        return history, "the target turns about the reference range, which a gate would move"
    if (gate_m := find_target(history)) is None:
        return history, "no echo stands out in one part of the range window alone"
    return _gated(history, [*gate_m, *([track.first_m, track.last_m] if track else [])])


def widen_gate(
    whole: PhaseHistory, cpi: slice, gated: PhaseHistory, motion: Motion
) -> tuple[PhaseHistory, str] | None:
    """A wider gate, if echo that only focusing brings out of the noise lies outside this one.

    `motion` is what was taken out of the pulses `cpi` of `gated`.
    """
    if gated is whole:
        return None
    chosen = whole.select(cpi)
    samples = chosen.samples * correction(gated.select(cpi), motion, chosen)
    levels = detections(replace(chosen, samples=samples)).max(axis=0)
    windows = np.fft.fftfreq(len(levels))[levels > 0]
    ranges_m = whole.reference_range_m + windows * whole.range_window_m
    gate_m = gated.reference_range_m + gated.range_window_m * np.array([-0.5, 0.5])
    if np.all((gate_m[0] <= ranges_m) & (ranges_m <= gate_m[1])):
        return None
    margin_m = np.abs(motion.radial_range_m).max() + GUARD_CELLS * whole.range_cell_m
    history, reason = _gated(whole, [*gate_m, ranges_m.min() - margin_m, ranges_m.max() + margin_m])
    return history, f"{reason}, with echo that showed only in a first image"


def _gated(history: PhaseHistory, edges_m: list[float]) -> tuple[PhaseHistory, str]:
    """A gate that holds these ranges. It never reaches round an edge of the window."""
    window_m = history.reference_range_m + history.range_window_m * np.array([-0.5, 0.5])
    near_m, far_m = map(float, np.clip([min(edges_m), max(edges_m)], *window_m))
    gated = crop_range(replace(history, range_wraps=False), near_m, far_m)
    reason = f"the echo and a margin reach from {near_m:.1f} m to {far_m:.1f} m"
    return history if gated.samples is history.samples else gated, reason
