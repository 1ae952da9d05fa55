"""From a phase history to a focused image."""

import time
from collections.abc import Callable
from typing import Literal

from . import formers
from ._compensate import AlignMethod, AutofocusMethod, compensate
from ._history import PhaseHistory
from ._quality import Quality
from ._results import FocusResult, Step
from ._spectra import Dwell
from ._windows import Window, check_window
from .formers._grid import pixel_counts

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

_FORMERS: dict[str, Callable[..., formers.Formed]] = {
    "range-doppler": formers.range_doppler,
    "keystone": formers.keystone,
    "polar": formers.polar,
    "backprojection": formers.backprojection,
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
    """Remove the target's translation and form its image."""
    if former not in ("auto", *_FORMERS):
        raise ValueError(f"former must be one of auto, {', '.join(_FORMERS)}, not {former!r}")
    check_window(window)
    pixel_counts(Dwell.of(history).slots, len(history.frequencies_hz), oversample)
    motion = compensate(history, align=align, autofocus=autofocus)
    start = time.perf_counter()
    name = "range-doppler" if former == "auto" else former
    formed = _FORMERS[name](motion.history, window=window, oversample=oversample)
    step = Step("former", name, time.perf_counter() - start)
    plain = formers.range_doppler(history, window=window, oversample=oversample).image
    notes = () if motion.target_found else ("The data cannot be told from noise.",)
    return FocusResult(
        formed.image,
        motion,
        {**motion.estimates, **formed.estimates},
        (*motion.steps, step),
        Quality.of(plain.pixels),
        Quality.of(formed.image.pixels),
        motion.target_found,
        (*notes, *formed.notes),
    )
