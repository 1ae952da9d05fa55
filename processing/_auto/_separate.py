"""Several targets: focus one, subtract it, focus the next, and go round again."""

from dataclasses import dataclass, replace

import numpy as np

from .. import formers
from .._clean import target_echo
from .._constants import DECISIVE_NATS, MARGIN, SHORT_CPI_PULSES
from .._core import Dwell, FocusResult, Motion, PhaseHistory, Target, correction, unmoved
from .._detection import Extent, coarse_image, locate_scatterers
from .._inspection import moving_share
from .._numerics import TINY, ComplexArray, detection_threshold, noise_floor
from .._numerics import robust_polynomial
from .._rotation import Rotation
from ._compensate import choose_compensation
from ._options import AutoOptions

MAX_TARGETS = 5  # each one more refits all the others, so the time grows as the square
_VISIBLE_SHARE = 0.005  # of the echo's energy: -23 dB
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
    found: tuple[Target, ...] = ()
    chosen: Separated | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Fit:
    """A target's motion, the factors that take that motion out, and its modelled echo."""

    motion: Motion
    factors: ComplexArray
    echo: ComplexArray
    rotation: Rotation

    @classmethod
    def of(cls, history: PhaseHistory, motion: Motion, start: Rotation | None = None) -> "_Fit":
        factors = correction(history, motion)
        return cls(motion, factors, *target_echo(history, factors, start))

    def focused(self, history: PhaseHistory) -> PhaseHistory:
        return replace(history, samples=history.samples * self.factors)


def separate(
    history: PhaseHistory, first: FocusResult, rotation: Rotation | None, options: AutoOptions
) -> Targets:
    """The targets of `history`, whose `first` image was formed with that rotation."""
    targets = _search(history, first, rotation, options)
    if options.target > max(len(targets.found), 1):
        count = len(targets.found) or int(first.target_found)
        remedy = "leave out --one-target" if options.separate_targets is False else targets.reason
        raise ValueError(
            f"target is {options.target}, but the number of targets found is {count}: {remedy}"
        )
    return targets


def _search(
    history: PhaseHistory, first: FocusResult, rotation: Rotation | None, options: AutoOptions
) -> Targets:
    forced = bool(options.separate_targets) or options.target > 1
    if options.separate_targets is False:
        return Targets("as stated")
    if history.angles_rad is not None:
        return Targets("the angles are known, so all turns as one")
    if not first.target_found or history.pulses < SHORT_CPI_PULSES // 2:
        return Targets("there is too little echo to tell targets apart")
    if not forced and (options.align, options.autofocus) != ("auto", "auto"):
        return Targets("the named methods are for one target")
    if not forced and not _shows_movement(first, options):
        return Targets("no echo moves through the image")

    has_gaps = rotation and len(rotation.warped_time_s) != history.pulses
    fits = [_Fit.of(history, first.motion, None if has_gaps else rotation)]

    def without_others(own: int | None = None) -> PhaseHistory:
        others = sum(fit.echo for index, fit in enumerate(fits) if index != own)
        return replace(history, samples=history.samples - others)

    least_db = describe(first.motion).strength_db + 10 * np.log10(_VISIBLE_SHARE)
    while len(fits) < MAX_TARGETS:
        rest, asked = without_others(), len(fits) < max(options.target, 1 + forced)
        if not (asked or all(_moving_db(fit.focused(rest)) > least_db for fit in fits)):
            break
        motion = _next_motion(rest, fits[0], options)
        if not (motion.target_found and all(_differs(motion, fit, rest) for fit in fits)):
            break
        fits.append(_Fit.of(rest, motion))
        alone = without_others(0)
        fits[0] = _Fit.of(alone, choose_compensation(alone, options), fits[0].rotation)
        for index in range(1, len(fits)):
            alone = without_others(index)
            fits[index] = _Fit.of(
                alone, _next_motion(alone, fits[0], options), fits[index].rotation
            )
    if len(fits) == 1:
        return Targets("no other motion brings a target into focus")

    found = []
    for index, fit in enumerate(fits):
        alone, modelled = without_others(index), replace(history, samples=fit.echo)
        target = describe(replace(fit.motion, history=fit.focused(modelled)))
        found.append(Separated(alone, replace(fit.motion, history=fit.focused(alone)), target))
    found.sort(key=lambda each: -each.target.strength_db)
    note = (
        f"There are {len(found)} targets. This is number {options.target} by strength, with the "
        "others subtracted; --target picks another."
    )
    reason = f"{len(found)} motions each bring other echoes into focus"
    chosen = found[min(options.target, len(found)) - 1]
    return Targets(reason, tuple(each.target for each in found), chosen, (note,))


def describe(motion: Motion) -> Target:
    """Where the one target in `motion.history` is, how fast it goes, and how strong it is."""
    history, pixels = motion.history, coarse_image(motion.history)
    noise = noise_floor(pixels)
    energy = np.sum(pixels, axis=0, where=pixels > noise * detection_threshold(pixels.size))
    extent = Extent.of(
        energy, history.range_window_m, circular=history.range_wraps, stray_share=MARGIN
    )
    share = max(1 - noise / pixels.mean(), energy.sum() / pixels.sum(), TINY)
    level = np.linalg.norm(history.samples.astype(complex)) ** 2 / max(
        np.count_nonzero(history.samples), 1
    )
    speed_m_s = motion.estimates.get(
        "radial_speed_m_s", motion.estimates.get("track_speed_m_s", 0.0)
    )
    return Target(
        float(history.reference_range_m + extent.centre),
        speed_m_s,
        float(10 * np.log10(share * level)),
    )


def _shows_movement(result: FocusResult, options: AutoOptions) -> bool:
    """Judged on the finished image, in which the target's own turn no longer moves its parts."""
    history, image, cell_pixels = result.motion.history, result.image, int(options.oversample)
    if result.steps[-1].method in ("stft", "spwvd", "rspwvd"):  # these show one instant
        image, cell_pixels = formers.range_doppler(history, oversample=1).image, 1
    return moving_share(image, Dwell.of(history).seconds, cell_pixels) > _VISIBLE_SHARE


def _moving_db(history: PhaseHistory) -> float:
    """The strength of what moves through the image, in the unit of `Target.strength_db`."""
    image = formers.range_doppler(history, oversample=1).image
    share = moving_share(image, Dwell.of(history).seconds, 1)
    return describe(unmoved(history)).strength_db + 10 * np.log10(share + TINY)


def _next_motion(history: PhaseHistory, first: _Fit, options: AutoOptions) -> Motion:
    """The motion of the strongest target in `history`, sought once the `first` one's is out.

    What all targets share, such as a jumping gate, is then gone, and a smooth path is left.
    """
    leader, motion = first.motion, choose_compensation(first.focused(history), options)
    rates = {key: leader.estimates.get(key, 0.0) + motion.estimates.get(key, 0.0) for key in _RATES}
    range_m = leader.radial_range_m + motion.radial_range_m
    return replace(motion, radial_range_m=range_m, estimates=rates)


def _differs(motion: Motion, known: _Fit, history: PhaseHistory) -> bool:
    """Whether a motion is another target's, and not that of a part of the `known` one.

    It must focus far better than that one does, and its Doppler must leave the known
    target's, or sweep over half of it.
    """
    if _sharpness(motion.history) < _sharpness(known.focused(history)) + DECISIVE_NATS:
        return False
    times_s = Dwell.of(history).times_s
    path = robust_polynomial(times_s, motion.radial_range_m - known.motion.radial_range_m)
    doppler_hz = 2 / history.wavelength_m * path.deriv()(times_s)
    reach_hz = (1 + MARGIN) * locate_scatterers(known.motion.history).doppler_hz.width / 2
    return bool(max(np.abs(doppler_hz).max(), np.ptp(doppler_hz)) > reach_hz)


def _sharpness(history: PhaseHistory) -> float:
    """The log of the summed squares of the pixels' power above the noise, in nats."""
    pixels = coarse_image(history).astype(float)
    excess = np.maximum(pixels - noise_floor(pixels) * detection_threshold(pixels.size), 0)
    return float(np.log(np.sum(excess**2) / pixels.sum() ** 2 + TINY))
