"""Translational motion compensation: the tables of methods, and how they are chained."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, get_args

from . import align as aligners
from . import autofocus as focusers
from ._history import PhaseHistory
from ._results import Motion, Step
from ._track import unmoved

AlignMethod = Literal[
    "auto", "none", "subinteger", "adjacent", "peak", "centroid", "global", "profile-entropy"
]
AutofocusMethod = Literal[
    "auto",
    "none",
    "phase-entropy",
    "dominant-scatterer",
    "multiple-scatterer",
    "pga",
    "contrast",
    "entropy",
    "joint-entropy",
    "doppler-history",
]
Method = Callable[[PhaseHistory], Motion]

_ALIGN: dict[str, Method] = {
    "subinteger": aligners.subinteger,
    "adjacent": aligners.adjacent,
    "peak": aligners.peak,
    "centroid": aligners.centroid,
    "global": aligners.global_range,
    "profile-entropy": aligners.profile_entropy,
}
_PHASE_ONLY: dict[str, Method] = {
    "phase-entropy": focusers.phase_entropy,
    "dominant-scatterer": focusers.dominant_scatterer,
    "multiple-scatterer": focusers.multiple_scatterer,
    "pga": focusers.pga,
}
_RANGE_AND_PHASE: dict[str, Method] = {}


def compensate(
    history: PhaseHistory, *, align: AlignMethod = "auto", autofocus: AutofocusMethod = "auto"
) -> Motion:
    """Estimate the target's radial motion from its echoes, and take it out."""
    for option, name, names in (
        ("align", align, get_args(AlignMethod)),
        ("autofocus", autofocus, get_args(AutofocusMethod)),
    ):
        if name not in names:
            raise ValueError(f"{option} must be one of {', '.join(names)}, not {name!r}")
    motion = unmoved(history)
    if history.angles_rad is None:
        if align == "auto" and autofocus not in _RANGE_AND_PHASE:
            align = "subinteger"
        if autofocus == "auto":
            autofocus = "phase-entropy"
    if align in _ALIGN:
        motion = _then(motion, "align", align, _ALIGN[align])
    if method := (_PHASE_ONLY | _RANGE_AND_PHASE).get(autofocus):
        motion = _then(motion, "autofocus", autofocus, method)
    return motion


def _then(first: Motion, stage: Literal["align", "autofocus"], name: str, method: Method) -> Motion:
    """Run a method on what the earlier ones left."""
    start = time.perf_counter()
    second = method(first.history)
    steps = second.steps or (Step(stage, name, time.perf_counter() - start),)
    return replace(
        second,
        radial_range_m=first.radial_range_m + second.radial_range_m,
        steps=(*first.steps, *steps),
        estimates={**first.estimates, **second.estimates},
    )
