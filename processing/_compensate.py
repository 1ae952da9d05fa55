"""Translational motion compensation: the tables of methods, and how they are chained."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, get_args

import numpy as np

from . import align as aligners
from . import autofocus as focusers
from ._detection import PHASE_NATS, stands_out
from ._history import PhaseHistory
from ._results import Motion, Step
from ._spectra import Dwell
from ._track import smooth_fit, unmoved, unwrap
from .autofocus._automatic import automatic
from .flyby import doppler_history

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
_RANGE_AND_PHASE: dict[str, Method] = {
    "contrast": focusers.contrast,
    "entropy": focusers.entropy,
    "joint-entropy": focusers.joint_entropy,
    "doppler-history": doppler_history,
}
# The phase steps of a smooth motion agree with their trend at least this well.
_COHERENT = 0.7


def compensate(
    history: PhaseHistory, *, align: AlignMethod = "auto", autofocus: AutofocusMethod = "auto"
) -> Motion:
    """Estimate the target's radial motion from its echoes, and take it out.

    The target is left at its range at mid-dwell, and after any autofocus at zero Doppler. With
    both arguments `auto`, the data choose the model. Beside a named method, `auto` is whatever
    that method needs. Where the angles are known, `auto` is `none`.
    """
    for option, name, names in (
        ("align", align, get_args(AlignMethod)),
        ("autofocus", autofocus, get_args(AutofocusMethod)),
    ):
        if name not in names:
            raise ValueError(f"{option} must be one of {', '.join(names)}, not {name!r}")
    if autofocus == "doppler-history" and align in _ALIGN:
        raise ValueError(
            f"doppler-history reads the range walk itself, so align must be auto or none, "
            f"not {align!r}"
        )
    if (align, autofocus) != ("auto", "auto"):
        motion = _named(history, align, autofocus)
    elif history.angles_rad is None:
        motion = automatic(history)
    else:
        step = Step("autofocus", "none", 0.0, "the angles are known, so the target does not travel")
        motion = replace(unmoved(history), target_found=stands_out(history), steps=(step,))
    if motion.history is history or not motion.target_found:
        return motion
    rates = _radial_rates(history, motion, phased=motion.steps[-1].stage == "autofocus")
    return replace(motion, estimates={**rates, **motion.estimates})


def _named(history: PhaseHistory, align: AlignMethod, autofocus: AutofocusMethod) -> Motion:
    align_reason = autofocus_reason = ""
    if history.angles_rad is None:
        if align == "auto" and autofocus not in _RANGE_AND_PHASE:
            align, align_reason = "subinteger", "it follows both smooth motion and vibration"
        if autofocus == "auto":
            autofocus, autofocus_reason = "phase-entropy", "it needs no prominent scatterer"
    motion, fitted_nats = unmoved(history), 0.0
    if method := _ALIGN.get(align):
        motion = _then(motion, method, Step("align", align, 0, align_reason))
        fitted_nats += np.log(len(history.frequencies_hz))
    if method := (_PHASE_ONLY | _RANGE_AND_PHASE).get(autofocus):
        motion = _then(motion, method, Step("autofocus", autofocus, 0, autofocus_reason))
        fitted_nats += PHASE_NATS * (autofocus in _PHASE_ONLY)
    found = stands_out(motion.history, fitted_nats) or (bool(motion.steps) and stands_out(history))
    return replace(motion, target_found=found)


def _then(first: Motion, method: Method, step: Step) -> Motion:
    """Run a method on what the earlier ones left."""
    start = time.perf_counter()
    second = method(first.history)
    return replace(
        second,
        radial_range_m=first.radial_range_m + second.radial_range_m,
        steps=(*first.steps, replace(step, seconds=time.perf_counter() - start)),
        estimates={**first.estimates, **second.estimates},
    )


def _radial_rates(history: PhaseHistory, motion: Motion, *, phased: bool) -> dict[str, float]:
    """Speed and acceleration at mid-dwell: the envelopes', refined by the carrier where smooth."""
    dwell = Dwell.of(history)
    if history.pulses < 2:
        return {}
    path = smooth_fit(dwell.times_s, motion.radial_range_m)
    rates = np.array([path.deriv()(0.0), path.deriv(2)(0.0)])

    middle = len(history.frequencies_hz) // 2
    removed = motion.history.samples[:, middle] * history.samples[:, middle].conj().astype(complex)
    turn_m = history.wavelength_m / 2
    steps = np.diff(np.angle(removed) / (2 * np.pi) - path(dwell.times_s) / turn_m)
    usable = (removed[1:] * removed[:-1] != 0) & (np.diff(dwell.times_s) < 1.5 * dwell.interval_s)
    if phased and usable.sum() >= 4:
        middles_s, steps = (dwell.times_s[1:] + dwell.times_s[:-1])[usable] / 2, steps[usable]
        trend = smooth_fit(middles_s, unwrap(steps))
        if np.cos(2 * np.pi * (steps - trend(middles_s))).mean() > _COHERENT:
            rest = [trend(0.0) - np.rint(trend(0.0)), trend.deriv()(0.0)]
            rates += np.multiply(rest, turn_m / dwell.interval_s)
    return {"radial_speed_m_s": float(rates[0]), "radial_acceleration_m_s2": float(rates[1])}
