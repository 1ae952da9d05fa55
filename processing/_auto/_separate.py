"""Several targets: focus one, subtract it, focus the next, and go round again."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from .. import formers
from .._clean import notch_hz, target_echo
from .._constants import DECISIVE_NATS, GUARD_CELLS, MARGIN, SHORT_CPI_PULSES
from .._core import Dwell, FocusResult, Motion, PhaseHistory, Target, correction, unmoved
from .._detection import Extent, coarse_image, locate_at_rest, locate_scatterers
from .._inspection import stray_shares
from .._numerics import TINY, ComplexArray, detection_threshold, noise_floor
from .._numerics import robust_polynomial
from .._rotation import Rotation
from ._compensate import choose_compensation
from ._form import rotation_of_pass
from ._options import AutoOptions

MAX_TARGETS = 5  # each one more refits all the others, so the time grows as the square
# A further target is sought if these shares of the echo move through the image (-23 dB), or cover
# all its Dopplers. The phase noise of a real radar does the second, to a percent or two.
_STRAY_SHARES = 0.005, 0.03
_ONE_BODY = (
    "One of the targets is a single scatterer within another's ranges, so it may be a part of that "
    "one which moves by itself, or turns widely. Compare with --one-target, or state known angles."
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
    found: tuple[Target, ...] = ()
    chosen: Separated | None = None
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Fit:
    """A target's motion, the factors that take that motion out, and its modelled echo."""

    motion: Motion
    factors: ComplexArray
    echo: ComplexArray
    rotation: Rotation

    @classmethod
    def of(
        cls,
        history: PhaseHistory,
        motion: Motion,
        start: Rotation | None = None,
        *,
        alone: bool = False,
    ) -> "_Fit":
        factors = correction(history, motion)
        return cls(motion, factors, *target_echo(history, factors, start, alone=alone))

    def focused(self, history: PhaseHistory) -> PhaseHistory:
        return replace(history, samples=history.samples * self.factors)


def separate(history: PhaseHistory, first: FocusResult, options: AutoOptions) -> Targets:
    """The targets of `history`, whose `first` image took no account of them."""
    targets = _search(history, first, options)
    if options.target > max(len(targets.found), 1):
        count = len(targets.found) or int(first.target_found)
        remedy = "leave out --one-target" if options.separate_targets is False else targets.reason
        raise ValueError(
            f"target is {options.target}, but the number of targets found is {count}: {remedy}"
        )
    return targets


def _search(history: PhaseHistory, first: FocusResult, options: AutoOptions) -> Targets:
    forced = bool(options.separate_targets) or options.target > 1
    if options.separate_targets is False:
        return Targets("as stated")
    if history.angles_rad is not None:
        return Targets("the angles are known, so all turns as one")
    if not first.target_found or history.pulses < SHORT_CPI_PULSES // 2:
        return Targets("there is too little echo to tell targets apart")
    if not forced and (options.align, options.autofocus) != ("auto", "auto"):
        return Targets("the named methods are for one target")
    if not forced and not _shows_others(first, options):
        return Targets("all the echo is at rest in the image")

    fits = [_Fit.of(history, first.motion, rotation_of_pass(first.motion))]

    def without_others(own: int | None = None) -> PhaseHistory:
        others = sum(fit.echo for index, fit in enumerate(fits) if index != own)
        return replace(history, samples=history.samples - others)

    whole_db = describe(first.motion).strength_db
    while len(fits) < MAX_TARGETS:
        rest, asked = without_others(), len(fits) < max(options.target, 1 + forced)
        if not (asked or all(_strays(fit.focused(rest), whole_db) for fit in fits)):
            break
        motion = _next_motion(rest, fits[0], options)
        if not (motion.target_found and all(_differs(motion, fit, rest) for fit in fits)):
            break
        if notch_hz(history) and np.ptp(motion.radial_range_m) < history.range_cell_m:
            break  # what stays at one range is what the notch left of the clutter
        fits.append(_Fit.of(rest, motion))
        alone = without_others(0)
        fits[0] = _Fit.of(alone, choose_compensation(alone, options), fits[0].rotation, alone=True)
        for index in range(1, len(fits)):
            alone = without_others(index)
            fits[index] = _Fit.of(
                alone, _next_motion(alone, fits[0], options), fits[index].rotation, alone=True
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
    return Targets(reason, tuple(each.target for each in found), chosen, (note,), (_ONE_BODY,) * _may_be_one_body(found))


def _may_be_one_body(found: list[Separated]) -> bool:
    """Whether a lone scatterer shares its range with another target at some time."""
    extents = [locate_scatterers(each.motion.history).range_m for each in found]
    paths = [each.motion.radial_range_m + e.centre for each, e in zip(found, extents, strict=True)]
    point_m = GUARD_CELLS / 2 * found[0].history.range_cell_m
    return any(
        min(extents[a].width, extents[b].width) <= point_m
        and 2 * np.abs(paths[a] - paths[b]).min() < extents[a].width + extents[b].width
        for a, b in combinations(range(len(found)), 2)
    )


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


def _shows_others(result: FocusResult, options: AutoOptions) -> bool:
    """Judged on the finished image, in which the target's own turn no longer moves its parts."""
    history = result.motion.history
    if result.steps[-1].method in ("stft", "spwvd", "rspwvd"):  # these show one instant
        return _strays(history, describe(result.motion).strength_db)
    shares = stray_shares(result.image, Dwell.of(history).seconds, int(options.oversample))
    return bool(np.any(np.greater(shares, _STRAY_SHARES)))


def _strays(history: PhaseHistory, whole_db: float) -> bool:
    """Whether enough of an echo whose strength is `whole_db` is not at rest in this part of it."""
    image = formers.range_doppler(history, oversample=1).image
    shares = np.array(stray_shares(image, Dwell.of(history).seconds, 1))
    part = 10 ** ((describe(unmoved(history)).strength_db - whole_db) / 10)
    return bool(np.any(part * shares > _STRAY_SHARES))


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
    reach_hz = (1 + MARGIN) * locate_at_rest(known.motion.history)[0].doppler_hz.width / 2
    return bool(max(np.abs(doppler_hz).max(), np.ptp(doppler_hz)) > reach_hz)


def _sharpness(history: PhaseHistory) -> float:
    """The log of the summed squares of the pixels' power above the noise, in nats."""
    pixels = coarse_image(history).astype(float)
    excess = np.maximum(pixels - noise_floor(pixels) * detection_threshold(pixels.size), 0)
    return float(np.log(np.sum(excess**2) / pixels.sum() ** 2 + TINY))
