"""Stage 3, in range: the gate."""

from .._core import PhaseHistory, crop_range
from .._detection import RangeTrack, find_target
from ._options import AutoOptions


def choose_gate(
    history: PhaseHistory, track: RangeTrack | None, options: AutoOptions
) -> tuple[PhaseHistory, str]:
    """The history within the ranges of the target and of its track, and why."""
    if options.keep_ranges:
        return history, "as stated"
    if history.angles_rad is not None:
        return history, "the target turns about the reference range, which a gate would move"
    if gate_m := find_target(history):
        edges_m = (*gate_m, track.first_m, track.last_m) if track else gate_m
        near_m, far_m = max(min(edges_m), options.nearest_m), max(edges_m)
        if near_m < far_m:
            reason = f"the echo and a margin reach from {near_m:.1f} m to {far_m:.1f} m"
            return crop_range(history, near_m, far_m), reason
    return history, "the echo fills the range window, or is too faint to outline"
