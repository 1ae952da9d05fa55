"""From a phase history to a focused image."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace
from typing import Literal, get_args

from . import flyby, formers
from ._compensate import AlignMethod, AutofocusMethod, compensate
from ._history import PhaseHistory
from ._quality import Quality
from ._results import FocusResult, Motion, Step
from ._rotation import Rotation, steady
from ._spectra import Dwell
from ._windows import Window, check_window
from .flyby._pass import line_of_sight
from .formers import Formed
from .formers._choice import choose
from .formers._grid import Yardstick, pixel_counts, scaled

Former = Literal[
    "auto",
    "range-doppler",
    "keystone",
    "modified-fourier",
    "stft",
    "spwvd",
    "rspwvd",
    "polar",
    "backprojection",
    "subaperture",
]

_IN_DOPPLER: dict[str, Callable[..., Formed]] = {
    "range-doppler": formers.range_doppler,
    "modified-fourier": formers.modified_fourier,
    "stft": formers.stft,
    "spwvd": formers.spwvd,
    "rspwvd": formers.rspwvd,
}
_FROM_ROTATION: dict[str, Callable[..., Formed]] = {
    "keystone": formers.keystone,
    "polar": formers.polar,
    "backprojection": formers.backprojection,
    "subaperture": formers.subaperture,
}


def focus(
    history: PhaseHistory,
    *,
    align: AlignMethod = "auto",
    autofocus: AutofocusMethod = "auto",
    former: Former = "auto",
    window: Window = "taylor",
    oversample: float = 2,
) -> FocusResult:
    """Remove the target's translation and form its image.

    `align` and `autofocus` are those of `compensate`. `oversample` is the least number of pixels
    in a resolution cell, along each axis.
    """
    if former not in get_args(Former):
        raise ValueError(f"former must be one of {', '.join(get_args(Former))}, not {former!r}")
    check_window(window)
    even = steady(history)
    pixel_counts(Dwell.of(even).slots, len(history.frequencies_hz), oversample)

    def judge_input() -> tuple[Quality, Yardstick]:
        plain = formers.range_doppler(even, window=window, oversample=oversample).image
        return Quality.of(plain.pixels), Yardstick.of(plain)

    with ThreadPoolExecutor(1) as second_core:
        judged = second_core.submit(judge_input)
        motion = _compensate(history, align, autofocus, former)
        start = time.perf_counter()
        name, reason, formed = _form(motion, autofocus != "none", former, window, oversample)
        step = Step("former", name, time.perf_counter() - start, reason)
    before, yardstick = judged.result()
    return FocusResult(
        image=formed.image,
        motion=motion,
        estimates={**motion.estimates, **formed.estimates},
        steps=(*motion.steps, step),
        before=before,
        after=yardstick.quality(formed.image),
        target_found=motion.target_found,
        notes=formed.notes if motion.target_found else ("The data cannot be told from noise.",),
    )


def _compensate(
    history: PhaseHistory, align: AlignMethod, autofocus: AutofocusMethod, former: Former
) -> Motion:
    """`compensate`, except that a flyby gets Song's chain."""
    start = time.perf_counter()
    if (align, autofocus) == ("auto", "auto") and flyby.is_flyby(history):
        name, motion = "doppler-history", flyby.doppler_history(history)
        reason = "the Doppler falls smoothly through a long dwell, as in a flyby"
    elif (
        former == "subaperture"
        and autofocus == "none"
        and align in ("auto", "none")
        and flyby.is_flyby(history)
    ):
        name, motion = "straight-pass", flyby.doppler_history(history, swerves=False)
        reason = "the sub-apertures need the geometry of the pass; swerves are left in"
    else:
        return compensate(history, align=align, autofocus=autofocus)
    return replace(motion, steps=(Step("autofocus", name, time.perf_counter() - start, reason),))


def _form(
    motion: Motion, refocus: bool, former: Former, window: Window, oversample: float
) -> tuple[str, str, Formed]:
    """The former's name, why `auto` chose it, and its result."""
    history = motion.history
    given = Rotation.known(history) or _flown(motion)

    def rotation() -> Rotation:
        if not motion.target_found:
            return given or Rotation.unknown(history)
        if given and not refocus and history.angles_rad is None:  # a straight pass, as asked
            return given
        return formers.estimate_rotation(history, refocus=refocus, start=given)

    if former == "auto":
        return choose(history, rotation(), window, oversample)
    options: dict[str, object] = {"window": window, "oversample": oversample}
    if former in _FROM_ROTATION:
        return former, "", _FROM_ROTATION[former](history, rotation=rotation(), **options)
    if former == "modified-fourier":
        options["refocus"] = refocus
    formed = _IN_DOPPLER[former](steady(history), **options)
    return former, "", scaled(formed, given, history.wavelength_m)


def _flown(motion: Motion) -> Rotation | None:
    """The turn of the line of sight, where the autofocus found a pass."""
    names = [field.name for field in fields(flyby.StraightPass)]
    if not motion.estimates.keys() >= set(names):
        return None
    straight = flyby.StraightPass(*(motion.estimates[name] for name in names))
    return line_of_sight(straight, Dwell.of(motion.history).times_s, motion.radial_range_m)
