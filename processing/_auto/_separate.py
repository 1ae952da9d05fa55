"""Several targets: focus one, subtract it, focus the next, and go round again."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .. import formers
from .._clean import ROUNDS, ScattererGrid, notch_hz, target_echoes
from .._constants import CLEAR_NATS, MARGIN, SHORT_CPI_PULSES
from .._constants import TRIAL_OVERSAMPLE
from .._core import Dwell, Motion, PhaseHistory, Target, correction
from .._detection import bulk_doppler
from .._numerics import TINY, ComplexArray, FloatArray, detection_threshold, noise_floor
from .._numerics import relative_power, unit_power
from .._rotation import Rotation
from ._check import ReferenceGrid
from ._compensate import centred_on, choose_compensation, compensate, motion_doppler_hz
from ._finish import Finished
from ._form import rotation_of_pass
from ._one_body import one_body_doubts
from ._options import AutoOptions
from ._others import SMOOTH_MODELS, STRAY_SHARES, holds_more, shows_others
from ._targets import describe

_MAX_TARGETS = 5  # each one more refits all the others, so the time grows as the square
_FAR_WIDTHS = 2  # of a target's width in Doppler: no part of it lies so far from its middle
_OUTSHONE = (
    "One scatterer outshines an echo that moves past it, so it may be leakage or clutter and not "
    "the target. Gate the target's ranges (--near, --far)."
)
_RATES = "radial_speed_m_s", "radial_acceleration_m_s2"


@dataclass(frozen=True)
class Separated:
    """One target: the history without the others, and the motion that focuses it."""

    history: PhaseHistory
    motion: Motion
    target: Target


@dataclass(frozen=True)
class Targets:
    """The outcome of this stage. It holds only a reason unless there are several targets."""

    reason: str
    each: tuple[Separated, ...] = ()
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Fit:
    """A target's motion, the factors that take that motion out, and its modelled echo."""

    motion: Motion
    factors: ComplexArray
    rotation: Rotation
    echo: ComplexArray

    @classmethod
    def rough(cls, history: PhaseHistory, motion: Motion, start: Rotation | None = None) -> "_Fit":
        """Enough of the target for the next one to be the strongest that is left."""
        factors = correction(history, motion)
        grid = ScattererGrid.of(history, factors, start or rotation_of_pass(motion), alone=False)
        return cls(motion, factors, grid.rotation, target_echoes(history, [grid], ROUNDS // 2)[0])

    def focused(self, history: PhaseHistory) -> PhaseHistory:
        return replace(history, samples=history.samples * self.factors)

    def doppler_hz(self, history: PhaseHistory) -> float:
        """The centroid of the modelled echo, once the motion is out."""
        dwell, own = Dwell.of(history), unit_power(self.echo * self.factors)
        lagged = np.vecdot(own[:-1], own[1:])[dwell.consecutive].sum()
        return float(np.angle(lagged)) / (2 * np.pi * dwell.interval_s)

    def leaves_more(self, rest: PhaseHistory, whole_db: float) -> bool:
        return holds_more(self.focused(rest), self.echo * self.factors, whole_db)

    def target(self, history: PhaseHistory) -> Target:
        return describe(self.modelled(history))

    def modelled(self, history: PhaseHistory) -> Motion:
        return replace(self.motion, history=replace(history, samples=self.echo * self.factors))


def separate(history: PhaseHistory, first: Finished, options: AutoOptions) -> Targets:
    """The targets of `history`, whose `first` image took no account of them."""
    targets = _search(history, first, options)
    if options.target > max(len(targets.each), 1):
        count = len(targets.each) or int(first.motion.target_found)
        remedy = "leave out --one-target" if options.separate_targets is False else targets.reason
        raise ValueError(
            f"target is {options.target}, but the number of targets found is {count}: {remedy}"
        )
    return targets


def _search(history: PhaseHistory, first: Finished, options: AutoOptions) -> Targets:
    forced = bool(options.separate_targets) or options.target > 1
    if options.separate_targets is False:
        return Targets("as stated")
    if history.angles_rad is not None:
        return Targets("the angles are known, so all turns as one")
    if not first.motion.target_found or history.pulses < SHORT_CPI_PULSES // 2:
        return Targets("there is too little echo to tell targets apart")
    if not forced and (options.align, options.autofocus) != ("auto", "auto"):
        return Targets("the named methods are for one target")
    shows, outshone = shows_others(first, options)
    if not (forced or shows or outshone):
        return Targets("all the echo is at rest in the image")
    forced |= outshone

    fits = [_Fit.rough(history, first.motion, None if first.filled else first.rotation)]
    whole_db = describe(first.motion).strength_db
    faintest_db = whole_db + 10 * np.log10(STRAY_SHARES[0])
    while len(fits) < _MAX_TARGETS:
        rest, asked = _without(history, fits), len(fits) < max(options.target, 1 + forced)
        if not (asked or all(fit.leaves_more(rest, whole_db) for fit in fits)):
            break
        motion = _next_motion(rest, fits[0].motion, fits[0].factors, options)
        if not motion.target_found or not _is_new(motion, fits, rest, asked=asked):
            break
        *known, new = _refitted(history, [*fits, _Fit.rough(rest, motion)], options)
        if not all(_leaves(new.motion, fit.motion) for fit in known):
            break
        if not asked and new.target(history).strength_db < faintest_db:
            break
        fits = [*known, new]
    if len(fits) == 1:
        return Targets("no other motion brings a target into focus", doubts=(_OUTSHONE,) * outshone)

    found = []
    for fit in fits:
        alone, target = _without(history, fits, fit), fit.target(history)
        # The others may have pulled this one away from zero Doppler.
        motion = centred_on(
            replace(fit.motion, history=fit.focused(alone)), fit.doppler_hz(history)
        )
        found.append(
            Separated(alone, motion, replace(target, speed_m_s=motion.estimates[_RATES[0]]))
        )
    found.sort(key=lambda each: -each.target.strength_db)
    note = (
        f"There are {len(found)} targets. This is number {options.target} by strength, with the "
        "others subtracted; --target picks another."
    )
    reason = f"{len(found)} motions each bring other echoes into focus"
    return Targets(
        reason, tuple(found), (note,), one_body_doubts([fit.modelled(history) for fit in fits])
    )


def _without(history: PhaseHistory, fits: list[_Fit], but: _Fit | None = None) -> PhaseHistory:
    echoes = sum(fit.echo for fit in fits if fit is not but)
    return replace(history, samples=history.samples - echoes)


def _refitted(history: PhaseHistory, fits: list[_Fit], options: AutoOptions) -> list[_Fit]:
    """All the targets in one fit, once each motion has been sought without the others."""
    motions: list[Motion] = []
    factors, grids = list[ComplexArray](), []
    for fit in fits:
        alone = _without(history, fits, fit)
        motion = replace(fit.motion, history=fit.focused(alone))
        # A smooth path is near enough for the rotation's search, which mends it.
        if any(step.method not in SMOOTH_MODELS for step in motion.steps):
            again = (
                _next_motion(alone, motions[0], factors[0], options)
                if motions
                else choose_compensation(alone, options)
            )
            worse = _sharpness(again.history) < _sharpness(motion.history) - CLEAR_NATS
            motion = motion if worse else again
        motions.append(motion)
        factors.append(correction(alone, motions[-1]))
        grid = ScattererGrid.of(alone, factors[-1], fit.rotation, alone=False)
        # The other targets are in the fit now, so their smear no longer counts as noise.
        grids.append(replace(grid, least_noise=np.zeros_like(grid.least_noise)))
    rotations = [grid.rotation for grid in grids]
    return list(map(_Fit, motions, factors, rotations, target_echoes(history, grids)))


def _next_motion(
    history: PhaseHistory, first: Motion, factors: ComplexArray, options: AutoOptions
) -> Motion:
    """The motion of the strongest target, sought once `factors` have taken the `first` one's out.

    What all targets share, such as a jumping gate, is then gone, and a smooth path is left.
    """
    view = replace(history, samples=history.samples * factors)
    motion = choose_compensation(view, options)
    # A range for each pulse can join what is left of the other targets into a false one.
    if any(step.method in ("pulse-entropy", "gate-entropy") for step in motion.steps):
        motion = compensate(view, autofocus="joint-entropy")
    rates = {key: first.estimates.get(key, 0.0) + motion.estimates.get(key, 0.0) for key in _RATES}
    range_m = first.radial_range_m + motion.radial_range_m
    return replace(motion, radial_range_m=range_m, estimates=rates)


def _is_new(motion: Motion, known: list[_Fit], rest: PhaseHistory, *, asked: bool) -> bool:
    """Whether a motion that was found in the `rest` is another target's than the `known` ones'.

    It must focus what their turns do not. That is waived for a target that the user `asked` for,
    or that lies too far off in Doppler to be a part.
    """
    # What stays at one range is what a notch left of the clutter.
    if notch_hz(rest) and np.ptp(motion.radial_range_m) < rest.range_cell_m:
        return False
    sharpness = _sharpness(motion.history)
    for fit in known:
        width_hz = fit.rotation.box.doppler_hz.width if fit.rotation.box else np.inf
        apart = asked or np.abs(_doppler_hz(motion, fit.motion)).min() > _FAR_WIDTHS * width_hz
        as_part = _sharpness(fit.focused(rest), None if apart else fit.rotation)
        if sharpness < as_part + CLEAR_NATS or not _leaves(motion, fit.motion):
            return False
    return True


def _leaves(motion: Motion, known: Motion) -> bool:
    """Whether its Doppler leaves the known target's, or sweeps over half of it: no part's does."""
    doppler_hz = _doppler_hz(motion, known)
    reach_hz = (1 + MARGIN) * bulk_doppler(known.history).width / 2
    return bool(max(np.abs(doppler_hz).max(), np.ptp(doppler_hz)) > reach_hz)


def _doppler_hz(motion: Motion, known: Motion) -> FloatArray:
    return motion_doppler_hz(known.history, motion.radial_range_m - known.radial_range_m)


def _sharpness(history: PhaseHistory, rotation: Rotation | None = None) -> float:
    """In nats: the summed squares of the pixels' power above the noise, for a given energy."""
    former = partial(formers.polar, rotation=rotation) if rotation else formers.range_doppler
    image = former(history, oversample=TRIAL_OVERSAMPLE).image
    pixels = relative_power(image.pixels).astype(float)
    excess = np.maximum(pixels - noise_floor(pixels) * detection_threshold(pixels.size), 0)
    pixel_hz_m = ReferenceGrid.of(image).pixel_hz_m
    return float(np.log(np.sum(excess**2) / (pixels.sum() ** 2 + TINY) / pixel_hz_m + TINY))
