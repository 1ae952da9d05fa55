"""Stage 4: translational motion compensation, by the methods named or by `_motion_model`."""

import time
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import fft

from .. import flyby
from .._core import Dwell, Motion, PhaseHistory, Step, unmoved
from .._detection import detections
from .._numerics import FloatArray, phasor, robust_polynomial
from .._translation import radial_rates
from ._motion_model import fit_motion
from ._options import ALIGNMENTS, PHASE_AUTOFOCUS, RANGE_AND_PHASE_AUTOFOCUS
from ._options import AlignMethod, AutofocusMethod, AutoOptions, Method
from ._targets import PHASE_FIT_NATS, holds_target

_ECHO_LEVEL = 0.01  # of the strongest Doppler bin's energy: above the taper's sidelobes
_MIN_GAP_SHARE = 0.125  # of the span: a narrower gap leaves the target at both ends of the axis


def compensate(
    history: PhaseHistory, *, align: AlignMethod = "auto", autofocus: AutofocusMethod = "auto"
) -> Motion:
    """Estimate the target's radial motion from its echoes, and take it out.

    With both methods `auto`, the data choose the model. Beside a named method, `auto` is whatever
    that method needs. Where the angles are known, `auto` is `none`.

    Args:
        history: The echoes.
        align: The method of range alignment.
        autofocus: The method of autofocus.

    Returns:
        The corrected history, of the same shape, with the target at its range at mid-dwell and,
        after any autofocus, at zero Doppler; each pulse's range in metres; and what ran, and why.

    Raises:
        ValueError: A name is unknown, `doppler-history` is given an alignment, or gaps make the
            dwell too long for one image.
    """
    options = AutoOptions(align=align, autofocus=autofocus)
    if autofocus == "doppler-history" and align in ALIGNMENTS:
        raise ValueError(
            f"doppler-history reads the range walk itself, so align must be auto or none, "
            f"not {align!r}"
        )
    if (align, autofocus) != ("auto", "auto"):
        motion = _named(history, options)
    elif history.angles_rad is None:
        motion = fit_motion(history)
    else:
        step = Step("autofocus", "none", 0.0, "the angles are known, so the target does not travel")
        motion = replace(unmoved(history), target_found=holds_target(history), steps=(step,))
    if motion.history is history or not motion.target_found or history.pulses < 2:
        return motion
    rates = radial_rates(history, motion, phased=motion.steps[-1].stage == "autofocus")
    return replace(motion, estimates={**rates, **motion.estimates})


def choose_compensation(history: PhaseHistory, options: AutoOptions) -> Motion:
    """`compensate`, except that a flyby gets Song's chain."""
    align, autofocus = options.align, options.autofocus
    both_auto = (align, autofocus) == ("auto", "auto")
    straight = options.former == "subaperture" and autofocus == "none" and align not in ALIGNMENTS
    if not ((both_auto or straight) and flyby.is_flyby(history)):
        return compensate(history, align=align, autofocus=autofocus)
    name = "doppler-history" if both_auto else "straight-pass"
    reason = "the Doppler falls smoothly through a long dwell, as in a flyby"
    if straight:
        reason = "the sub-apertures need the geometry of the pass; swerves are left in"
    method = partial(flyby.doppler_history, swerves=both_auto)
    return _run(method, unmoved(history), Step("autofocus", name, 0, reason))


def _named(history: PhaseHistory, options: AutoOptions) -> Motion:
    align, autofocus, align_reason, autofocus_reason = options.align, options.autofocus, "", ""
    if history.angles_rad is None:
        if align == "auto" and autofocus not in RANGE_AND_PHASE_AUTOFOCUS:
            align, align_reason = "subinteger", "it follows both smooth motion and vibration"
        if autofocus == "auto":
            autofocus, autofocus_reason = "phase-entropy", "it needs no prominent scatterer"
    motion, fitted_nats = unmoved(history), PHASE_FIT_NATS * (autofocus in PHASE_AUTOFOCUS)
    if method := ALIGNMENTS.get(align):
        motion = _run(method, motion, Step("align", align, 0, align_reason))
        fitted_nats += np.log(len(history.frequencies_hz))  # of picking one cell for each pulse
    if method := (PHASE_AUTOFOCUS | RANGE_AND_PHASE_AUTOFOCUS).get(autofocus):
        motion = _run(method, motion, Step("autofocus", autofocus, 0, autofocus_reason))
    found = holds_target(motion.history, fitted_nats)
    return replace(motion, target_found=found or (bool(motion.steps) and holds_target(history)))


def _run(method: Method, so_far: Motion, step: Step) -> Motion:
    """Run a method on what the earlier ones left, and add its outcome to theirs."""
    start = time.perf_counter()
    motion = method(so_far.history)
    return replace(
        motion,
        radial_range_m=so_far.radial_range_m + motion.radial_range_m,
        steps=(*so_far.steps, replace(step, seconds=time.perf_counter() - start)),
        estimates={**so_far.estimates, **motion.estimates},
    )


def other_way_round(motion: Motion, options: AutoOptions) -> Motion | None:
    """The same motion, with the widest gap within the target's Doppler moved to the span's edge.

    An autofocus puts one scatterer at zero Doppler. Another that is over half the PRF from it then
    shows on the wrong side, and no turn can focus both.
    """
    history = motion.history
    if options.autofocus != "auto" or not motion.radial_range_m.any():
        return None
    energy = fft.fftshift(detections(history).sum(axis=1))
    bins = np.flatnonzero(energy > _ECHO_LEVEL * energy.max())
    gaps = np.diff(bins)
    if not len(gaps) or gaps.max() < _MIN_GAP_SHARE * len(energy):
        return None
    turns = (bins[gaps.argmax()] + gaps.max() / 2) / len(energy)
    # Of the shifts a PRF apart, take the one that brings the speed nearest to the range walk's.
    walk_hz = motion_doppler_hz(history, motion.radial_range_m)[history.pulses // 2]
    walk_hz += 2 * motion.estimates.get("radial_speed_m_s", 0.0) / history.wavelength_m
    interval_s = Dwell.of(history).interval_s
    return centred_on(motion, (turns - round(turns - walk_hz * interval_s)) / interval_s)


def centred_on(motion: Motion, doppler_hz: float) -> Motion:
    """The same motion with this Doppler moved to zero, and the speed that goes with that."""
    history, estimates = motion.history, dict(motion.estimates)
    samples = history.samples * phasor(-doppler_hz * Dwell.of(history).times_s)[:, None]
    speed_m_s = estimates.get("radial_speed_m_s", 0.0) - doppler_hz * history.wavelength_m / 2
    estimates["radial_speed_m_s"] = float(speed_m_s)
    return replace(motion, history=replace(history, samples=samples), estimates=estimates)


def motion_doppler_hz(history: PhaseHistory, range_m: FloatArray) -> FloatArray:
    """The Doppler at each pulse of the smooth part of a path, however far beyond the PRF."""
    times_s = Dwell.of(history).times_s
    return np.asarray(
        -2 / history.wavelength_m * robust_polynomial(times_s, range_m).deriv()(times_s)
    )
