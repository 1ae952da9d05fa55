"""Model-order selection for stage 4: the simplest model of the motion that the data support.

The models are no motion, a polynomial, a polynomial with a phase for each pulse, and a range and
a phase for each pulse. A richer one must sharpen the image by more than its penalty. Behind a
jumping gate, a polynomial with steps and a phase for each pulse stands in place of the middle two.
"""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from .._constants import CLEAR_NATS, DECISIVE_NATS, MIN_PULSES, NEGLIGIBLE_NATS
from .._constants import SHORT_CPI_PULSES
from .._core import Motion, PhaseHistory, Step, unmoved
from .._translation import ORDER, PHASE, RANGE, Aperture, Bounds, Fit, PulseTrack, Sharpness, Track
from .._translation import (
    GateJumps,
    centred_motion,
    joint_search,
    nearest_polynomial,
    phase_adjusted,
)
from .._translation import refine_each_pulse, refine_polynomial, regrown_polynomial, whitened
from ._body import MAX_OUTLIER_SHARE, find_body
from ._targets import PHASE_FIT_NATS, holds_target

# More parameters must gain so many times their expected noise gain g. The expectation is too low
# where g is large, so the second factor is on g**2.
_PENALTY = 3, 15
_MAX_GAIN_NATS = 3.0  # no real correction gains more, so a model with a higher penalty is skipped
_SUBAPERTURES = 4  # rotation blurs each of so many far less than it does the whole dwell
_MIN_STEADINESS = np.exp(-DECISIVE_NATS / 2)  # of phase steps that change by one radian RMS
_ROTORS = "; rotating parts, such as propellers, were left out of the estimate"


@dataclass(frozen=True)
class _Model:
    """`fitted_nats` is the evidence, for each pulse, that the model could make of noise."""

    fit: Fit
    method: str
    reason: str
    fitted_nats: float = 0.0
    estimates: Mapping[str, float] | None = None


def fit_motion(history: PhaseHistory) -> Motion:
    """Take out the richest model that earns its penalty and still leaves a detectable target."""
    start = time.perf_counter()
    aperture = Aperture.of(history)
    if aperture.pulses < 2 or not aperture.samples.any():
        motion, method, reason = unmoved(history), "none", "fewer than two pulses hold an echo"
        found = holds_target(history)
    else:
        body = find_body(aperture)
        aperture, measured, gate = body.aperture, body.pulse_track, body.gate
        models = _gate_models(aperture, gate) if gate else _accepted_models(aperture, measured)
        for model in reversed(models):
            moves = model.fit.parameters > 0
            track, estimates = model.fit.track, model.estimates
            motion = centred_motion(aperture, track, estimates) if moves else unmoved(history)
            if found := holds_target(motion.history, model.fitted_nats):
                break
        method, reason = model.method, model.reason + _ROTORS * body.rotors
        reason = reason if found else "no motion brings a target out of the noise"
    step = Step("autofocus", method, time.perf_counter() - start, reason)
    return replace(motion, target_found=found, steps=(step,))


def _gate_models(aperture: Aperture, gate: GateJumps) -> list[_Model]:
    """No motion, the gate's track, and that track with any vibration."""
    sharpness, count = Sharpness.above_noise(aperture, gate.track), len(gate.pulses)
    reason = "the phase changes at random, so each pulse was matched to the image of the others"
    if count:
        times = "once" if count == 1 else f"{count} times"
        reason = f"the range gate jumps {times}, and the pulses between the jumps were joined"
    fit = replace(sharpness.of(gate.track), parameters=aperture.pulses + count)
    fitted_nats = PHASE_FIT_NATS + count / aperture.pulses * np.log(aperture.cells)
    models = [_still(sharpness), _Model(fit, "gate-entropy", reason, fitted_nats, gate.rates)]
    if gate.scatter_nats > _penalty(sharpness, aperture.pulses):
        shaken = _shaken(sharpness, gate.track)
        if _is_better(sharpness, shaken, fit):
            reason = f"{reason}; {shaken.reason}"
            models.append(replace(shaken, reason=reason, estimates=gate.rates))
    return models


def _still(sharpness: Sharpness) -> _Model:
    fit = sharpness.of(sharpness.aperture.still())
    return _Model(fit, "none", "the data are in focus as they are")


def _shaken(sharpness: Sharpness, start: Track) -> _Model:
    reason = "the target shakes, and each pulse is strong enough to give its range and phase"
    fitted_nats = PHASE_FIT_NATS + np.log(sharpness.aperture.cells)  # for its phase and its cell
    return _Model(refine_each_pulse(sharpness, start), "pulse-entropy", reason, fitted_nats)


def _accepted_models(aperture: Aperture, pulse_track: PulseTrack) -> list[_Model]:
    """From no motion on, each model that is better than the one before."""
    measured = phase_adjusted(aperture, pulse_track.track)
    sharpness, smooth, reason, aligned = _first_path(aperture, pulse_track, measured)
    models = [_still(sharpness)]

    def accept_if_better(model: _Model) -> bool:
        if better := _is_better(sharpness, model, models[-1].fit):
            models.append(model)
        return better

    rough, jitters = sharpness.of(measured), pulse_track.vibrates
    # Under strong vibration no polynomial comes near, so none is refined.
    if not (aligned and jitters and rough.sharpness > smooth.sharpness + DECISIVE_NATS):
        if aligned and not jitters and _wanders(rough, smooth):
            smooth = max(smooth, regrown_polynomial(sharpness, smooth.track))
        smooth, phased = _refined(sharpness, smooth)
        fits = f"{reason}; a polynomial of order {smooth.parameters} fits it"
        accept_if_better(_Model(smooth, "joint-entropy", fits))
        reason += ", but the phase jitters"
        jitters |= accept_if_better(_Model(phased, "phase-entropy", reason, PHASE_FIT_NATS))
    if jitters and _penalty(sharpness, 2 * aperture.pulses) < _MAX_GAIN_NATS:
        accept_if_better(_shaken(sharpness, max(models[-1].fit, rough).track))
    return models


def _first_path(
    aperture: Aperture, pulse_track: PulseTrack, measured: Track
) -> tuple[Sharpness, Fit, str, bool]:
    """The measure to judge by, a smooth path, how it was found, and whether the alignment holds."""
    sharpness = Sharpness.above_noise(aperture, measured)
    smooth, reason = nearest_polynomial(sharpness, measured), "the profiles follow a smooth path"
    # Pulses are strong where fitting each one's phase to the noise gains next to nothing.
    strong = sharpness.noise_gain * aperture.pulses < 2 * NEGLIGIBLE_NATS
    aligned = pulse_track.is_smooth or (pulse_track.vibrates and strong)
    if aperture.pulses < MIN_PULSES or not _may_be_false(sharpness, pulse_track, measured):
        return sharpness, smooth, reason, aligned

    searched = joint_search(aperture, Bounds())
    if not aligned:
        sharpness = Sharpness.above_noise(aperture, searched)
        reason = "single pulses are too faint to align, so a coherent search found the path"
    elif without_clutter := _through_clutter(sharpness, searched, measured):
        sharpness, aligned = without_clutter, False
        reason = "a coherent search found a path through the clutter"
    fit = replace(sharpness.of(searched), parameters=ORDER)
    return sharpness, max(fit, smooth) if aligned else fit, reason, aligned


def _may_be_false(sharpness: Sharpness, pulse_track: PulseTrack, measured: Track) -> bool:
    """Whether the alignment may have followed noise, or clutter, which stays in its cells.

    Clutter is speckle, and so little sharper than the same pulses at random ranges and phases.
    """
    if pulse_track.outlier_share > MAX_OUTLIER_SHARE:
        return True
    if pulse_track.walk_cells >= 2:
        return False
    window_m = sharpness.aperture.cells * sharpness.aperture.cell_m
    scrambled = sharpness.of(np.random.default_rng(0).random(measured.shape) * [1, window_m, 0])
    return sharpness.of(measured).sharpness < scrambled.sharpness + 2 * DECISIVE_NATS


def _through_clutter(sharpness: Sharpness, searched: Track, measured: Track) -> Sharpness | None:
    """The measure on whitened data, if that shows the searched path to be the target's."""

    def gain(measure: Sharpness) -> float:
        return measure.of(searched).sharpness - measure.of(measured).sharpness

    # Smearing speckle loses little. A large loss means that the alignment held a real target.
    if gain(sharpness) < -DECISIVE_NATS:
        return None
    without_clutter = Sharpness.above_noise(whitened(sharpness.aperture), searched)
    return without_clutter if gain(without_clutter) > CLEAR_NATS else None


def _wanders(measured: Fit, smooth: Fit) -> bool:
    """Whether the measured phase is steady from pulse to pulse, and yet leaves the polynomial.

    It does where it passes from one target to another on nearly the same path.
    """
    bends = np.diff(measured.track[:, PHASE] - smooth.track[:, PHASE], 2)
    steady = len(bends) >= SHORT_CPI_PULSES and np.cos(2 * np.pi * bends).mean() > _MIN_STEADINESS
    return bool(steady and measured.sharpness > smooth.sharpness + CLEAR_NATS)


def _refined(sharpness: Sharpness, start: Fit) -> tuple[Fit, Fit]:
    """The best polynomial near `start`, and the same with a free phase for each pulse."""
    aperture, smooth = sharpness.aperture, refine_polynomial(sharpness, start)
    phased = sharpness.of(phase_adjusted(aperture, smooth.track))
    phased = replace(phased, parameters=aperture.pulses)
    if _earns_penalty(sharpness, phased, smooth):
        # The free phase may only have escaped a local maximum, to a better polynomial.
        other = refine_polynomial(sharpness, nearest_polynomial(sharpness, phased.track))
        smooth = other if _earns_penalty(sharpness, other, smooth) else smooth
    return smooth, phased


def _is_better(sharpness: Sharpness, model: _Model, simpler: Fit) -> bool:
    fit, aperture = model.fit, sharpness.aperture
    if not (_earns_penalty(sharpness, fit, simpler) and _changes_focus(aperture, fit.track)):
        return False
    if not model.fitted_nats or fit.sharpness > simpler.sharpness + DECISIVE_NATS:
        return True
    # A correction for each pulse can also sharpen a few scatterers of a widely turning target, and
    # so spoil it for the formers. Only true jitter shows in short sub-apertures as well.
    edges = np.unique(np.linspace(0, aperture.pulses, _SUBAPERTURES + 1).astype(int))
    gains = []
    for part in map(slice, edges, edges[1:]):
        short = replace(sharpness, aperture=aperture.select(part))
        gains.append(short.of(fit.track[part]).sharpness - short.of(simpler.track[part]).sharpness)
    return bool(np.mean(gains) > NEGLIGIBLE_NATS)


def _earns_penalty(sharpness: Sharpness, fit: Fit, simpler: Fit) -> bool:
    penalty = _penalty(sharpness, fit.parameters - simpler.parameters)
    return fit.sharpness > simpler.sharpness + penalty


def _penalty(sharpness: Sharpness, parameters: int) -> float:
    """The nats that so many more parameters must gain."""
    gain = sharpness.noise_gain * parameters
    return NEGLIGIBLE_NATS + _PENALTY[0] * gain + _PENALTY[1] * gain**2


def _changes_focus(aperture: Aperture, track: Track) -> bool:
    """Whether the track's phase is more than negligible, beyond a shift of the whole image."""
    step = np.angle(np.exp(2j * np.pi * np.diff(track[:, PHASE])).sum())
    coherence = abs(np.exp(2j * np.pi * track[:, PHASE] - 1j * step * aperture.slots).mean())
    range_rad = 2 * np.pi * track[:, RANGE].std() * aperture.basis[RANGE].std()
    return bool(range_rad**2 > NEGLIGIBLE_NATS or coherence**2 < np.exp(-NEGLIGIBLE_NATS))
