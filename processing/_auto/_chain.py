"""The stages of `auto` in order."""

from concurrent.futures import ThreadPoolExecutor

from numpy.typing import ArrayLike

from .._core import Dwell, FocusResult, PhaseHistory, Selection, pixel_counts
from .._numerics import Window
from .._rotation import uniform
from ._check import check_image, check_track, measure_input
from ._clean import clean
from ._compensate import choose_compensation
from ._cpi import choose_burst, choose_cpi
from ._form import form
from ._gate import choose_gate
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
    selection = select_data(history, options, bursts=bursts)
    return check_track(_focus(selection.history, options), selection)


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
    """Stages 1 to 3. The burst is chosen first, since cleaning needs coherent pulses."""
    reasons = {}
    burst, reasons["burst"] = choose_burst(history, bursts, options)
    history, removed, track, reasons["clutter"] = clean(history.select(burst), options)
    history, reasons["gate"] = choose_gate(history, track, options)
    cpi, reasons["cpi"] = choose_cpi(history, options)
    found = {"track_start_m": track.first_m, "track_speed_m_s": track.speed_m_s} if track else {}
    return Selection(history, burst.start, cpi, removed, found, reasons)


def _focus(history: PhaseHistory, options: AutoOptions) -> FocusResult:
    """Stages 4 to 6. An image that would be too large is refused before any work is spent."""
    pixel_counts(Dwell.of(uniform(history)).slots, len(history.frequencies_hz), options.oversample)
    with ThreadPoolExecutor(1) as second_core:
        measured = second_core.submit(measure_input, history, options)
        motion = choose_compensation(history, options)
        formed, step = form(motion, options)
    return check_image(motion, formed, step, *measured.result())
