"""The stages of `auto` in order."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from numpy.typing import ArrayLike

from .._constants import CLEAR_NATS
from .._core import Dwell, FocusResult, PhaseHistory, Selection, pixel_counts
from .._numerics import Window
from .._rotation import uniform
from ._check import check_image, check_track, coupling_s, measure_input, with_doubts
from ._clean import Cleaned, clean
from ._compensate import choose_compensation, other_way_round
from ._cpi import choose_burst, choose_cpi
from ._form import form
from ._gate import choose_gate, widen_gate
from ._sweep import correct_sweep
from ._window import pulses_in_window
from ._options import AlignMethod, AutofocusMethod, AutoOptions, Former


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
        ValueError: As for `focus`, or `bursts` has another shape.
    """
    options = options or AutoOptions()
    selection, cleaned, selection_notes = _select(history, options, bursts)
    result = _focus(selection.history, options)
    if wider := widen_gate(cleaned.history, selection.cpi, selection.gated, result.motion):
        selection = replace(
            selection, gated=wider[0], reasons={**selection.reasons, "gate": wider[1]}
        )
        result = _focus(selection.history, options)
    result = check_track(replace(result, selection=selection), selection)
    notes = (*cleaned.notes, *selection_notes, *result.notes)
    return with_doubts(replace(result, notes=notes), cleaned.doubts)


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
    return _focus(history, replace(options, correct_sweep=False))


def select_data(
    history: PhaseHistory, options: AutoOptions, *, bursts: ArrayLike | None = None
) -> Selection:
    """What `image_target` would focus first."""
    return _select(history, options, bursts)[0]


def _select(
    history: PhaseHistory, options: AutoOptions, bursts: ArrayLike | None
) -> tuple[Selection, Cleaned, list[str]]:
    """Stages 1 to 3, with notes on the CPI. The burst comes first: cleaning needs coherence."""
    reasons = {}
    burst, reasons["burst"] = choose_burst(history, bursts, options)
    cleaned = clean(history.select(burst), options, lambda trial: _focus(trial, options).image)
    track, reasons["clutter"] = cleaned.track, cleaned.reason
    gated, reasons["gate"] = choose_gate(cleaned.history, track, options)
    held, notes = pulses_in_window(gated, options)
    cpi, reasons["cpi"] = choose_cpi(gated.select(held), options)
    cpi = slice(held.start + cpi.start, held.start + cpi.stop)
    reasons["cpi"] += ", of the pulses in which the target is in the window" * bool(notes)
    found = {}
    if track:
        start_m = track.first_m - coupling_s(history) * track.speed_m_s
        found = {"track_start_m": start_m, "track_speed_m_s": track.speed_m_s}
    return Selection(gated, burst.start, cpi, cleaned.removed, found, reasons), cleaned, notes


def _focus(history: PhaseHistory, options: AutoOptions) -> FocusResult:
    """Stages 4 to 6. An image that would be too large is refused before any work is spent."""
    pixel_counts(Dwell.of(uniform(history)).slots, len(history.frequencies_hz), options.oversample)
    with ThreadPoolExecutor(1) as second_core:
        measured = second_core.submit(measure_input, history, options)
        compensate = partial(choose_compensation, options=options)
        sweep = correct_sweep(history, compensate(history), options.correct_sweep, compensate)
        motion = sweep.motion
        result = check_image(motion, *form(motion, options), options, measured.result())
    if result.verdict != "doubtful":
        return replace(result, notes=(*sweep.notes, *result.notes))
    retries = [(other, options)] if (other := other_way_round(motion, options)) else []
    # A field solver's waves are plane at any stated distance, and then their curvature blurs.
    if options.former == "auto" and result.steps[-1].method == "backprojection":
        retries.append((motion, replace(options, former="polar")))
    for other, choices in retries:
        second = check_image(other, *form(other, choices), choices, measured.result())
        margin_nats = -CLEAR_NATS if second.verdict == "focused" else CLEAR_NATS
        if second.after.entropy < result.after.entropy - margin_nats:
            result = second
    return replace(result, notes=(*sweep.notes, *result.notes))
