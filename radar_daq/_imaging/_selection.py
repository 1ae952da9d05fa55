"""Which pulses and ranges of a recording go into its image."""

from dataclasses import dataclass, replace

import numpy as np

from processing import PhaseHistory, best_interval, crop_range, find_target, remove_static_clutter
from processing.flyby import is_flyby

from .._base import Listener, RadarDaqError, ignore
from .._config import Recipe, Waveform
from .._store import CalibrationUsed, Convert, Floats, Recording, longest_stretch, phase_history
from ._calibrated import correction_for
from ._track import Track, find_track, static_share

# Where the recipe sets no time span, a longer recording is surveyed before it is read.
MOST_UNASKED_SAMPLES = 2**25
_SURVEY_BLOCKS, _SURVEY_PULSES = 32, 64
_HIDING_STATIC_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class Selection:
    """The data to focus, and how they were chosen.

    Attributes:
        stretch: All that was read, within the range gate.
        pulses: The part of `stretch` to focus.
        start_s: When `stretch` starts, from the recording's first pulse.
        track: The target's path, where it was picked out of static clutter.
    """

    stretch: PhaseHistory
    pulses: slice
    start_s: float
    clutter_removed: bool
    track: Track | None
    notes: tuple[str, ...]
    calibration: CalibrationUsed | None

    @property
    def history(self) -> PhaseHistory:
        return self.stretch.select(self.pulses)

    @property
    def span_s(self) -> tuple[float, float]:
        """The first and last pulse of `history`, from the recording's first."""
        times_s = self.stretch.times_s
        first, last = times_s[self.pulses][[0, -1]] - times_s[0] + self.start_s
        return float(first), float(last)


def select(recording: Recording, recipe: Recipe, listener: Listener = ignore) -> Selection:
    """Follow the recipe, and where it is silent find the target and its best interval."""
    waveform = waveform_for(recording, recipe)
    correction = correction_for(recording, recipe, waveform)
    convert, used = (correction.convert, correction.used) if correction else (None, None)
    spanned = (recipe.start_s, recipe.stop_s) != (None, None)
    gated = (recipe.near_m, recipe.far_m) != (None, None)
    # An aspect angle turns the target about the reference range, which a gate would move.
    turned = recording.angle_rad is not None
    whole = spanned or recipe.former == "subaperture" or recipe.autofocus == "doppler-history"

    if whole or turned:
        pulses = pulses_in_span(recording, recipe)
    else:
        pulses = _coherent(recording, waveform)
        waveform, pulses = _within_memory(recording, waveform, pulses, convert)
    stretch = phase_history(
        recording, waveform=waveform, pulses=pulses, convert=convert, listener=listener
    )
    stretch, removed, track = _without_clutter(stretch, recipe.remove_clutter)
    # A tight crop rings, which would spoil the sidelobes that a calibration has cleaned.
    if not (gated or turned or correction) and (gate := find_target(stretch)):
        edges_m = (*gate, track.first_m, track.last_m) if track else gate
        near_m = max(min(edges_m), _nearest_m(stretch, waveform))
        stretch = crop_range(stretch, near_m, max(edges_m)) if near_m < max(edges_m) else stretch
    best = slice(None) if whole or is_flyby(stretch) else best_interval(stretch)
    start_s = float(elapsed_s(recording, recipe)[pulses.start])
    notes = (*_override_notes(recording, recipe), *_stretch_notes(recording, pulses, whole))
    notes += (*recording.warnings, *(correction.notes if correction else ()))
    return Selection(stretch, best, start_s, removed, track, notes, used)


def waveform_for(recording: Recording, recipe: Recipe) -> Waveform:
    """The recording's waveform, with the recipe's overrides and range gate."""
    gate = recipe.model_dump(include={"near_m", "far_m"}, exclude_none=True)
    overrides = recipe.overrides.model_dump(exclude_none=True)
    return replace(recording.header.waveform, **overrides, **gate)


def elapsed_s(recording: Recording, recipe: Recipe) -> Floats:
    """Each pulse's time from the first."""
    stretch = recording.header.waveform.prf_hz / waveform_for(recording, recipe).prf_hz
    return (recording.time_s - recording.time_s[:1]) * stretch


def pulses_in_span(recording: Recording, recipe: Recipe) -> slice:
    """The pulses from `start_s` to `stop_s`, both included."""
    times_s = elapsed_s(recording, recipe)
    slack_s = 1e-3 / waveform_for(recording, recipe).prf_hz
    start_s, stop_s = recipe.start_s or 0, recipe.stop_s or np.inf
    first, last = map(int, np.searchsorted(times_s, [start_s - slack_s, stop_s + slack_s]))
    if last <= first:
        until = f" to {stop_s:g} s" if recipe.stop_s else " on"
        raise RadarDaqError(
            f"{recording.path} has no pulses from {start_s:g} s{until}. "
            f"Choose a span within 0 s to {times_s.max(initial=0):.6g} s."
        )
    return slice(first, last)


def _coherent(recording: Recording, waveform: Waveform) -> slice:
    """The longest burst, except that a flyby keeps its whole aperture."""
    longest, everything = longest_stretch(recording), slice(0, recording.pulses)
    if longest == everything or recording.pulses > _most_pulses(recording, waveform):
        return longest
    return everything if is_flyby(phase_history(recording, waveform=waveform)) else longest


def _most_pulses(recording: Recording, waveform: Waveform) -> int:
    one = phase_history(recording, waveform=waveform, pulses=slice(1))
    return max(MOST_UNASKED_SAMPLES // one.samples.size, 1)


def _within_memory(
    recording: Recording, waveform: Waveform, pulses: slice, convert: Convert | None
) -> tuple[Waveform, slice]:
    """Narrow a long stretch to the target's ranges and, if need be, to its strongest time."""
    count = pulses.stop - pulses.start
    if count <= (most := _most_pulses(recording, waveform)):
        return waveform, pulses
    size = int(np.clip(most // _SURVEY_BLOCKS, 1, _SURVEY_PULSES))
    starts = np.unique(np.linspace(pulses.start, pulses.stop - size, _SURVEY_BLOCKS).astype(int))
    blocks = [
        phase_history(recording, waveform=waveform, pulses=slice(i, i + size), convert=convert)
        for i in starts
    ]
    survey = replace(
        blocks[0],
        samples=np.concatenate([block.samples for block in blocks]),
        times_s=np.concatenate([block.times_s for block in blocks]),
    )
    if gate := find_target(survey):
        reach_m = survey.range_window_m / 2 - survey.range_cell_m
        if max(abs(edge_m - survey.reference_range_m) for edge_m in gate) < reach_m:
            waveform = replace(waveform, near_m=gate[0], far_m=gate[1])
    kept = min(count, _most_pulses(recording, waveform))
    strongest = starts[np.argmax([np.linalg.norm(block.samples) for block in blocks])]
    first = int(np.clip(strongest - kept // 2, pulses.start, pulses.stop - kept))
    return waveform, slice(first, first + kept)


def _nearest_m(history: PhaseHistory, waveform: Waveform) -> float:
    """A beat's ranges do not wrap, so where they count from the antenna none is negative."""
    placed = history.reference_range_m > history.range_window_m / 4
    return history.range_cell_m if waveform.domain == "beat" and placed else -np.inf


def _without_clutter(
    history: PhaseHistory, remove: bool | None
) -> tuple[PhaseHistory, bool, Track | None]:
    """Unasked, static echoes go only where they dominate and something moves behind them."""
    suspect = history.angles_rad is None and static_share(history) > _HIDING_STATIC_SHARE
    if not (suspect if remove is None else remove):
        return history, False, None
    cleared = remove_static_clutter(history)
    track = find_track(cleared)
    return (cleared, True, track) if remove or track else (history, False, None)


def _override_notes(recording: Recording, recipe: Recipe) -> list[str]:
    recorded = vars(recording.header.waveform)
    return [
        f"Overridden: {key} = {_text(value)}, where the recording has {_text(recorded[key])}."
        for key, value in recipe.overrides.model_dump(exclude_none=True).items()
    ]


def _text(value: float | bool | None) -> str:
    return f"{value:.9g}" if isinstance(value, float) else str(value).lower()


def _stretch_notes(recording: Recording, pulses: slice, whole: bool) -> list[str]:
    if not whole and (count := pulses.stop - pulses.start) < recording.pulses:
        bursts = longest_stretch(recording) == pulses
        which = "the longest coherent burst" if bursts else "the strongest part of a long recording"
        return [f"Only {which} was read: {count} of {recording.pulses} pulses."]
    if recording.angle_rad is not None or recording.burst is None:
        return []
    count = 1 + np.count_nonzero(np.diff(recording.burst[pulses]))
    return [f"The span covers {count} bursts, which are not coherent."] if count > 1 else []
