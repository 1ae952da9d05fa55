"""The stages of `auto` in order."""

from dataclasses import replace
from functools import partial

from numpy.typing import ArrayLike

from .._core import FocusResult, Motion, PhaseHistory, Selection
from .._numerics import Window
from ._check import check_track, coupling_s, with_doubts
from ._clean import Cleaned, clean
from ._compensate import choose_compensation
from ._cpi import choose_burst, choose_cpi
from ._finish import Before, Finished, compensated, finish, uncleaned_image
from ._gate import choose_gate, widen_gate
from ._interference import blank_interference
from ._options import AlignMethod, AutofocusMethod, AutoOptions, Former
from ._separate import Targets, separate
from ._sweep import Sweep, correct_sweep
from ._targets import describe
from ._window import pulses_in_window


def image_target(
    history: PhaseHistory, options: AutoOptions | None = None, *, bursts: ArrayLike | None = None
) -> FocusResult:
    """Do all that `radar-daq image` does: clean the data, choose the gate and the CPI, and focus.

    Args:
        history: The echoes as the radar gave them.
        options: What is stated. The rest is decided from the data.
        bursts: A number for each pulse, shape (pulses,), where the radar was coherent only from
            one change of that number to the next.

    Returns:
        The image, what was estimated, and what was chosen and why: the data in `selection`, and
        the methods in `steps`.

    Raises:
        ValueError: As for `focus`; `bursts` has another shape; or the data show fewer targets than
            `options.target`.
    """
    options = options or AutoOptions()
    selection, cleaned = _select(history, options, bursts)
    motion, before = compensated(selection.history, options)
    if wider := widen_gate(cleaned.history, selection.cpi, selection.gated, motion):
        selection = _because(replace(selection, gated=wider[0]), gate=wider[1])
        motion, before = compensated(selection.history, options)
    sweep, made, targets = _sweep_and_targets(selection.history, motion, before, options)
    selection = _because(replace(selection, gated=sweep.apply(selection.gated)), sweep=sweep.reason)
    if targets.each:
        chosen = targets.each[options.target - 1]
        selection = _with_samples(selection, chosen.history)
        made = finish(chosen.history, chosen.motion, before, options)
    selection = _because(selection, targets=targets.reason, missing=made.estimated.reason)
    result = replace(check_track(made.result, selection), selection=selection, motion=made.motion)
    if not result.target_found:
        return replace(result, notes=(*cleaned.notes, *result.notes))

    changed = cleaned.removed or cleaned.estimates or sweep.notes or targets.each or made.filled
    found = tuple(each.target for each in targets.each)
    result = replace(
        result,
        estimates={**result.estimates, **cleaned.estimates, **sweep.estimates},
        notes=(*cleaned.notes, *sweep.notes, *targets.notes, *result.notes),
        targets=found or (describe(replace(result.motion, estimates=result.estimates)),),
        uncleaned=uncleaned_image(history, selection, made, options) if changed else None,
    )
    return with_doubts(result, (*cleaned.doubts, *targets.doubts))


def focus(
    history: PhaseHistory,
    *,
    align: AlignMethod = "auto",
    autofocus: AutofocusMethod = "auto",
    former: Former = "auto",
    window: Window = "taylor",
    oversample: float = 2,
) -> FocusResult:
    """Remove the target's translation and form its image, from every pulse and range given.

    Args:
        history: The echoes.
        align: The method of range alignment, as for `compensate`.
        autofocus: The method of autofocus, as for `compensate`.
        former: The method of image formation.
        window: The taper over frequency and over the pulses.
        oversample: The least number of pixels in a resolution cell, along each axis.

    Returns:
        The image, [cross-range, range], what was estimated, and what ran and why.

    Raises:
        ValueError: A name is unknown, the methods do not suit each other or the data,
            `oversample` is under 1, or the image would be too large for memory.
    """
    options = AutoOptions(
        align=align, autofocus=autofocus, former=former, window=window, oversample=oversample
    )
    return _focus(history, options)


def select_data(
    history: PhaseHistory, options: AutoOptions, *, bursts: ArrayLike | None = None
) -> Selection:
    """What `image_target` would focus first; for a further target, what it does focus."""
    if options.target == 1:
        return _select(history, options, bursts)[0]
    selection = image_target(history, options, bursts=bursts).selection
    assert selection
    return selection


def _select(
    history: PhaseHistory, options: AutoOptions, bursts: ArrayLike | None
) -> tuple[Selection, Cleaned]:
    """Stages 1 to 3. The burst comes first: cleaning needs coherence."""
    reasons = {}
    burst, reasons["burst"] = choose_burst(history, bursts, options)
    blanked = blank_interference(history.select(burst), options)
    cleaned = clean(blanked.history, options, lambda trial: _focus(trial, options).image)
    reasons |= {"interference": blanked.reason, "clutter": cleaned.reason}
    track = cleaned.track
    gated, reasons["gate"] = choose_gate(cleaned.history, track, options)
    held, notes = pulses_in_window(gated, options)
    cpi, reasons["cpi"] = choose_cpi(gated.select(held), options)
    cpi = slice(held.start + cpi.start, held.start + cpi.stop)
    reasons["cpi"] += ", of the pulses in which the target is in the window" * bool(notes)
    found = {}
    if track:
        start_m = track.first_m - coupling_s(history) * track.speed_m_s
        found = {"track_start_m": start_m, "track_speed_m_s": track.speed_m_s}
    cleaned = replace(
        cleaned,
        notes=(*blanked.notes, *cleaned.notes, *notes),
        estimates={**blanked.estimates, **cleaned.estimates},
    )
    return Selection(gated, burst.start, cpi, cleaned.removed, found, reasons), cleaned


def _sweep_and_targets(
    history: PhaseHistory, motion: Motion, before: Before, options: AutoOptions
) -> tuple[Sweep, Finished, Targets]:
    """The sweep's correction, a first image with it, and the targets that this image shows."""
    compensate = partial(choose_compensation, options=options)
    sweep = correct_sweep(history, motion, options.correct_sweep, compensate)
    corrected = sweep.apply(history)
    made = finish(corrected, sweep.motion, before, options)
    targets = separate(corrected, made, options)
    if targets.each and not sweep.notes:  # the other targets' smear may have hidden an error
        strongest = targets.each[0]
        sweep = correct_sweep(
            strongest.history, strongest.motion, options.correct_sweep, compensate
        )
        if sweep.notes:
            corrected = sweep.apply(history)
            made = finish(corrected, compensate(corrected), before, options)
            targets = separate(corrected, made, options)
    return sweep, made, targets


def _focus(history: PhaseHistory, options: AutoOptions) -> FocusResult:
    """Stages 4 to 6, on the samples as they are."""
    options = replace(options, estimate_missing=False)
    return finish(history, *compensated(history, options), options).result


def _because(selection: Selection, **reasons: str) -> Selection:
    return replace(selection, reasons={**selection.reasons, **reasons})


def _with_samples(selection: Selection, history: PhaseHistory) -> Selection:
    """The selection with one target's samples in its CPI. Its track may be another's, and goes."""
    samples = selection.gated.samples.copy()
    samples[selection.cpi] = history.samples
    return replace(selection, gated=replace(selection.gated, samples=samples), estimates={})
