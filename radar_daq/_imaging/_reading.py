"""Reading a recording once, as the recipe states. What that leaves open, `auto` decides."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import processing
from processing import AutoOptions, FocusResult, PhaseHistory, Selection

from .._base import Listener, RadarDaqError, ignore
from .._config import Recipe, Waveform
from .._store import CalibrationUsed, Convert, Floats, Recording, TooLong, phase_history
from ._band import with_band
from ._calibrated import correction_for
from ._clipping import without_clipped

# Where the recipe sets no time span, a longer recording is surveyed before it is read.
MAX_UNASKED_SAMPLES = 2**25
_SURVEY_BLOCKS, _SURVEY_PULSES = 32, 64  # what `find_target` looks at, in any case


@dataclass(frozen=True, eq=False)
class Reading:
    """What was read of a recording, and the options to image it with.

    Attributes:
        pulses: Which of the recording's pulses are in `history`.
        elapsed_s: The time of each pulse of the recording, from its first.
        bursts: The burst of each pulse of the recording, where bursts are not coherent.
        notes: Those to go before and after a note on the pulses that were imaged.
        sweep_assumed: Whether an import had to guess how long a ramp lasts.
    """

    path: Path
    history: PhaseHistory
    options: AutoOptions
    pulses: slice
    elapsed_s: Floats
    bursts: NDArray[np.int32] | None
    notes: tuple[list[str], list[str]]
    calibration: CalibrationUsed | None
    sweep_assumed: bool

    def select(self) -> Selection:
        with self._naming_the_file() as bursts:
            return processing.select_data(self.history, self.options, bursts=bursts)

    def image(self) -> tuple[FocusResult, Selection]:
        with self._naming_the_file() as bursts:
            result = processing.image_target(self.history, self.options, bursts=bursts)
        assert result.selection
        return replace(result, notes=(*self._sweep_notes(result), *result.notes)), result.selection

    def _sweep_notes(self, result: FocusResult) -> list[str]:
        """Motion during a ramp shifts an echo, and the correction is as good as the ramp's time."""
        history, estimates = self.history, result.estimates
        speed_m_s = estimates.get("radial_speed_m_s", estimates.get("track_speed_m_s", 0))
        steps = history.carrier_hz / history.frequency_step_hz
        shift_m = abs(speed_m_s * steps * history.step_interval_s)
        note = (
            f"Ranges are corrected by {shift_m:.3g} m for motion during a ramp, which was taken to "
            "last until the next pulse. If it is shorter, they are wrong: import with --sweep."
        )
        return [note] if self.sweep_assumed and shift_m > history.range_cell_m else []

    def span_s(self, selection: Selection, pulses: slice) -> tuple[float, float]:
        """The first and last of these pulses of `selection.gated`, from the recording's first."""
        times_s = selection.gated.times_s
        start_s = self.elapsed_s[self.pulses.start + selection.first_pulse]
        first, last = times_s[pulses][[0, -1]] - times_s[0] + start_s
        return float(first), float(last)

    def notes_on(self, selection: Selection) -> list[str]:
        """Sentences for the user on overrides, the pulses used, the capture and the calibration."""
        first, total = self.pulses.start + selection.first_pulse, len(self.elapsed_s)
        used, bursts, notes = slice(first, first + selection.gated.pulses), self.bursts, []
        averaged = selection.gated.angles_rad is not None
        if not (self.options.full_aperture or averaged) and selection.gated.pulses < total:
            whole = bursts is not None and processing.longest_burst(bursts) == used
            which = "longest coherent burst" if whole else "strongest part of a long recording"
            notes = [f"Only the {which} was read: {selection.gated.pulses} of {total} pulses."]
        elif bursts is not None and (changes := np.count_nonzero(np.diff(bursts[used]))):
            notes = [f"The span covers {changes + 1} bursts, which are not coherent."]
        return [*self.notes[0], *notes, *self.notes[1]]

    @contextmanager
    def _naming_the_file(self) -> Iterator[NDArray[np.int32] | None]:
        try:
            yield None if self.bursts is None else self.bursts[self.pulses]
        except ValueError as error:
            raise RadarDaqError(f"{self.path}: {str(error).rstrip('.')}.") from error


def read(recording: Recording, recipe: Recipe, listener: Listener = ignore) -> Reading:
    """Take the recipe's time span and range gate of a recording through the front end."""
    waveform = waveform_for(recording, recipe)
    correction = correction_for(recording, recipe, waveform)
    convert, used = (correction.convert, correction.used) if correction else (None, None)
    options = AutoOptions(
        **recipe.methods(),
        remove_clutter=recipe.remove_clutter,
        remove_interference=recipe.remove_interference,
        estimate_missing=recipe.estimate_missing,
        correct_sweep=recipe.correct_sweep,
        separate_targets=recipe.separate_targets,
        target=recipe.target,
        # A tight gate rings, which would spoil the sidelobes that a calibration has cleaned.
        keep_ranges=bool(correction) or (recipe.near_m, recipe.far_m) != (None, None),
        keep_pulses=(recipe.start_s, recipe.stop_s) != (None, None),
    )
    pulses, scan = pulses_in_span(recording, recipe), recording.angle_rad is not None
    waveform, band_notes = with_band(recording, waveform, pulses, calibrated=bool(correction))
    gate_notes: list[str] = []
    if options.full_aperture or scan:
        history = phase_history(
            recording, waveform=waveform, pulses=pulses, convert=convert, listener=listener
        )
    else:
        keep_gate = (recipe.near_m, recipe.far_m) != (None, None)
        history, pulses, gate_notes = _within_memory(
            recording, waveform, convert, listener, keep_gate=keep_gate
        )
    warnings = [*recording.warnings, *(correction.notes if correction else ())]
    warnings += [*gate_notes, *band_notes]
    # Left at zero, a blanked pulse is further from the truth than a clipped one.
    if not scan and recipe.estimate_missing is not False:
        history, clipping_notes = without_clipped(history, recording, pulses)
        warnings += clipping_notes
    notes, bursts = (
        (_override_notes(recording, recipe), warnings),
        None if scan else recording.burst,
    )
    times_s = elapsed_s(recording, recipe)
    assumed = any("--sweep" in each for each in recording.header.origin.get("assumptions", ()))
    return Reading(recording.path, history, options, pulses, times_s, bursts, notes, used, assumed)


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


def _within_memory(
    recording: Recording,
    waveform: Waveform,
    convert: Convert | None,
    listener: Listener,
    *,
    keep_gate: bool,
) -> tuple[PhaseHistory, slice, list[str]]:
    """All the pulses if they fit; else the longest burst; else its target's ranges and time.

    With them comes a note on any ranges that were left unread.
    """
    front_end = partial(phase_history, recording, waveform=waveform, convert=convert)
    pulses = slice(0, recording.pulses)
    longest = pulses if recording.burst is None else processing.longest_burst(recording.burst)
    for span in [pulses] + [longest] * (longest != pulses):
        with suppress(TooLong):
            history = front_end(pulses=span, max_samples=MAX_UNASKED_SAMPLES, listener=listener)
            return history, span, []

    def max_pulses(waveform: Waveform) -> int:
        return MAX_UNASKED_SAMPLES // front_end(waveform=waveform, pulses=slice(1)).samples.size

    size = int(np.clip(max_pulses(waveform) // _SURVEY_BLOCKS, 1, _SURVEY_PULSES))
    starts = np.unique(np.linspace(longest.start, longest.stop - size, _SURVEY_BLOCKS).astype(int))
    blocks = [front_end(pulses=slice(start, start + size)) for start in starts]
    gate_m, strongest = processing.choose_from_survey(blocks)
    if gate_m and not keep_gate:
        waveform = replace(waveform, near_m=gate_m[0], far_m=gate_m[1])
    count = min(longest.stop - longest.start, max(max_pulses(waveform), 1))
    first = int(np.clip(starts[strongest] - count // 2, longest.start, longest.stop - count))
    pulses = slice(first, first + count)
    history = front_end(waveform=waveform, pulses=pulses, listener=listener)
    if history.range_window_m > blocks[0].range_window_m - history.range_cell_m / 2:
        return history, pulses, []
    note = (
        f"The recording is too long for memory, so only the target's ranges were read: "
        f"{_window_text(history)}, of {_window_text(blocks[0])}. For others give --near and --far; "
        "for all of them, a shorter time span with --start and --stop."
    )
    return history, pulses, [note]


def _window_text(history: PhaseHistory) -> str:
    near_m, far_m = (history.reference_range_m + history.range_window_m * n / 2 for n in (-1, 1))
    return f"{near_m:z.2f} to {far_m:z.2f} m"


def _override_notes(recording: Recording, recipe: Recipe) -> list[str]:
    recorded = vars(recording.header.waveform)
    return [
        f"Overridden: {key} = {_text(value)}, where the recording has {_text(recorded[key])}."
        for key, value in recipe.overrides.model_dump(exclude_none=True).items()
        if key != "baseband" or recorded[key] is not None  # else the band's own note says it all
    ]


def _text(value: float | bool | None) -> str:
    return f"{value:.9g}" if isinstance(value, float) else str(value).lower()
