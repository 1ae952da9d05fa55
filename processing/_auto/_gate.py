"""Stage 3, in range: the gate. It saves time and memory, and must lose no echo."""

from dataclasses import replace

import numpy as np

from .._constants import GUARD_CELLS
from .._core import Dwell, Motion, PhaseHistory, crop_range, shift_in_range, sweep_times_s
from .._detection import RangeTrack, detections, find_target
from .._numerics import robust_polynomial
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
        return history, "the echo fills the range window, or is too faint to outline"
    return _gated(history, [*gate_m, *([track.first_m, track.last_m] if track else [])])


def widen_gate(
    whole: PhaseHistory, cpi: slice, gated: PhaseHistory, motion: Motion
) -> tuple[PhaseHistory, str] | None:
    """A wider gate, if echo that only focusing brings out of the noise lies outside this one.

    `motion` is what was taken out of the pulses `cpi` of `gated`.
    """
    if gated is whole:
        return None
    levels = detections(_with_motion_of(whole.select(cpi), gated.select(cpi), motion)).max(axis=0)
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


def _with_motion_of(whole: PhaseHistory, gated: PhaseHistory, motion: Motion) -> PhaseHistory:
    """`whole`, with the correction that turned `gated` into `motion.history`."""
    times_s = Dwell.of(whole).times_s
    speed_m_s = robust_polynomial(times_s, motion.radial_range_m).deriv()(times_s)

    def aligned(history: PhaseHistory) -> PhaseHistory:
        within_m = np.outer(speed_m_s, sweep_times_s(history)) if history.step_interval_s else 0
        return shift_in_range(history, -motion.radial_range_m[:, None] - within_m)

    phases = np.angle(np.vecdot(aligned(gated).samples.astype(complex), motion.history.samples))
    samples = aligned(whole).samples * np.exp(1j * phases).astype(np.complex64)[:, None]
    return replace(whole, samples=samples)
