"""Intervals that slide through a recording, each focused by itself."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from processing import Quality, Verdict

from .._base import Listener, RadarDaqError, progress
from .._config import Recipe
from .._plots import View, centre, image_view
from .._store import Recording
from ._band import with_band
from ._calibrated import calibration_path
from ._reading import elapsed_s, pulses_in_span, read, waveform_for

_FEWEST_PULSES = 8


@dataclass(frozen=True)
class Frame:
    """One interval of a movie. `range_m` is where the target's middle then lay."""

    start_s: float
    stop_s: float
    range_m: float
    target_found: bool
    quality: Quality
    verdict: Verdict | None = None
    verdict_reasons: tuple[str, ...] = ()


def focus_frames(
    recording: Recording, recipe: Recipe, dwell_s: float | None, count: int, listener: Listener
) -> Iterator[tuple[Frame, View]]:
    """Only one interval is in memory at a time."""
    turned = recording.angle_rad is not None
    times_s, span = elapsed_s(recording, recipe), pulses_in_span(recording, recipe)
    left = _coherent_pulses_left(recording, span)
    if calibration_path(recipe) is None:
        # Settle the band once, so that no frame reads it otherwise than the rest.
        waveform, _ = with_band(recording, waveform_for(recording, recipe), span, calibrated=False)
        recipe = recipe.changed({"overrides.baseband": waveform.baseband})
    if dwell_s is None:
        best = read(recording, recipe).select()
        pulses = max(min(int(left.max()) // 4, len(left) if turned else best.history.pulses), 1)
        recipe = recipe.changed({"remove_clutter": best.clutter_removed})
    else:
        pulses = round(dwell_s * waveform_for(recording, recipe).prf_hz)
    starts = span.start + np.flatnonzero(left >= pulses)
    if pulses < _FEWEST_PULSES or len(starts) < 2:
        raise RadarDaqError(
            f"{recording.path}: a frame of {pulses:.6g} pulses makes no movie. Choose a dwell of "
            f"at least {_FEWEST_PULSES} pulses, shorter than the {left.max()} that are coherent."
        )

    starts = np.unique(starts[np.linspace(0, len(starts) - 1, count).round().astype(int)])
    for done, first in enumerate(starts):
        listener(progress("Focusing", done, len(starts)))
        start_s, stop_s = map(float, times_s[[first, first + pulses - 1]])
        result, _ = read(recording, recipe.changed({"start_s": start_s, "stop_s": stop_s})).image()
        # A scale in metres that is estimated afresh for each frame would change the target's size.
        image = result.image if turned else replace(result.image, cross_range_m=None)
        view = image_view(image, crop=result.target_found)
        judged = result.verdict, result.verdict_reasons
        frame = Frame(start_s, stop_s, centre(view)[1], result.target_found, result.after, *judged)
        yield frame, view
    listener(progress("Focusing", len(starts), len(starts)))


def _coherent_pulses_left(recording: Recording, span: slice) -> NDArray[np.intp]:
    """For each pulse of the span, how many from it on belong to the same burst."""
    index = np.arange(span.stop - span.start)
    if recording.burst is None or recording.angle_rad is not None:
        return len(index) - index
    ends = np.append(np.flatnonzero(np.diff(recording.burst[span])) + 1, len(index))
    return ends[np.searchsorted(ends, index, "right")] - index
