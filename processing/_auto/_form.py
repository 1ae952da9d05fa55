"""Stage 5: the rotation to form the image with, and the former."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace

import numpy as np

from .. import flyby, formers
from .._constants import CLEAR_NATS, MIN_PULSES, NEGLIGIBLE_NATS
from .._core import Dwell, Motion, PhaseHistory, Quality, Step
from .._rotation import Rotation, is_distance, is_wide_scan, uniform
from ..formers import Formed
from ._check import ReferenceGrid
from ._options import DOPPLER_FORMERS, ROTATION_FORMERS, AutoOptions

_FITTING_NATS = 2 * NEGLIGIBLE_NATS  # fitting a rotation sharpens any image by up to this much
_WRONG_ANGLES = (
    "The angles blur the image; check their step and unit. If those are right, the steps alias "
    "the target: scan in steps a third as large."
)
_TOO_DEEP = (
    "The echo is deep for its distance, so wavefronts were taken as plane, which bends "
    "cross-range. A gate on one part (--near, --far) lets backprojection allow for their curvature."
)


def choose_rotation(motion: Motion, options: AutoOptions) -> tuple[Rotation | None, float]:
    """The rotation, and the time that finding it took. A Doppler former gets only a given one."""
    start, given = time.perf_counter(), Rotation.known(motion.history) or rotation_of_pass(motion)
    rotation = given if options.former in DOPPLER_FORMERS else _rotation(motion, given, options)
    return rotation, time.perf_counter() - start


def form(
    motion: Motion, rotation: Rotation | None, options: AutoOptions, spent_s: float
) -> tuple[Formed, Step]:
    """The image by the named former, or by the one that suits the data; and the record of that."""
    start, history = time.perf_counter() - spent_s, motion.history
    name, reason = str(options.former), ""
    if name in DOPPLER_FORMERS:
        more = {"refocus": options.autofocus != "none"} if name == "modified-fourier" else {}
        formed = _scaled(_formed(name, uniform(history), options, **more), rotation, history)
    elif name in ROTATION_FORMERS:
        formed = _formed(name, history, options, rotation=rotation)
    else:
        assert rotation
        choose = _choose_in_metres if rotation.has_scale else _choose_in_doppler
        name, reason, formed = choose(history, rotation, options)
    return formed, Step("former", name, time.perf_counter() - start, reason)


def _rotation(motion: Motion, given: Rotation | None, options: AutoOptions) -> Rotation:
    history, refocus = motion.history, options.autofocus != "none"
    if not motion.target_found:
        return given or Rotation.unknown(history)
    if given and not refocus and history.angles_rad is None:  # a straight pass, as asked
        return given
    return formers.estimate_rotation(history, refocus=refocus, start=given)


def rotation_of_pass(motion: Motion) -> Rotation | None:
    """The turn of the line of sight, where the autofocus found a straight pass."""
    names = [field.name for field in fields(flyby.StraightPass)]
    if not motion.estimates.keys() >= set(names):
        return None
    straight = flyby.StraightPass(*(motion.estimates[name] for name in names))
    return flyby.pass_rotation(straight, Dwell.of(motion.history).times_s, motion.radial_range_m)


def _choose_in_metres(
    history: PhaseHistory, rotation: Rotation, options: AutoOptions
) -> tuple[str, str, Formed]:
    """Where the rotation is known: the former's name, the reason, and its result."""
    known = history.angles_rad is not None and rotation.box is None
    turn = "the angles are known" if known else "the echoes show the target's rotation"
    name, reason = "polar", f"{turn}, so polar format can focus it whole and scale it in metres"
    if _wavefronts_curve(history, rotation):
        name, reason = "backprojection", f"{turn}, and the wavefronts curve across the target"
    formed = _formed(name, history, options, rotation=rotation)
    if formed.doubts and name == "backprojection" and not is_wide_scan(history):
        name, reason = "polar", "backprojection would leave out a part of the echo"
        formed = _formed(name, history, options, rotation=rotation)
        formed = replace(formed, notes=(*formed.notes, _TOO_DEEP))
    if known and not is_wide_scan(history):
        plain = _formed("range-doppler", uniform(history), options)
        without, turned = map(ReferenceGrid.of(plain.image).quality, (plain.image, formed.image))
        if _contrast_nats(without) > _contrast_nats(turned) + CLEAR_NATS:
            plain = replace(plain, doubts=(_WRONG_ANGLES,))
            reason = "it is sharper than the image from the known angles"
            return "range-doppler", reason, _scaled(plain, rotation, history)
    return name, reason, formed


def _choose_in_doppler(
    history: PhaseHistory, rotation: Rotation, options: AutoOptions
) -> tuple[str, str, Formed]:
    """Where the rate of turn is uncertain: the sharpest of range-Doppler, polar and STFT."""
    plain = replace(_formed("range-doppler", history, options), notes=rotation.notes)
    if history.pulses < MIN_PULSES:
        return "range-doppler", "there are too few pulses to show how the target turns", plain
    if rotation.box is None:
        return "range-doppler", "no echo stands out to show how the target turns", plain
    grid = ReferenceGrid.of(plain.image)

    def without_rotation() -> tuple[Quality, Formed, Quality]:
        instant = _formed("stft", history, options)
        return grid.quality(plain.image), instant, grid.quality(instant.image)

    with ThreadPoolExecutor(1) as second_core:
        others = second_core.submit(without_rotation)
        turned = _formed("polar", history, options, rotation=rotation)
        of_turned = grid.quality(turned.image)
    of_best, instant, of_instant = others.result()
    best = "range-doppler", "no model of the turn sharpens the image", plain
    if _contrast_nats(of_turned) > _contrast_nats(of_best) + _FITTING_NATS:
        reason = "scatterers drift between cells as the target turns, and polar format undoes that"
        best, of_best = ("polar", reason, turned), of_turned
    # A few sharp points give high contrast. Entropy is low only if all of them are sharp.
    if of_instant.entropy < of_best.entropy - _FITTING_NATS:
        reason = "no rigid turn fits the whole dwell, and its middle is sharper"
        return "stft", reason, replace(instant, notes=rotation.notes)
    return best


def _formed(name: str, history: PhaseHistory, options: AutoOptions, **more: object) -> Formed:
    former = (DOPPLER_FORMERS | ROTATION_FORMERS)[name]
    return former(history, window=options.window, oversample=options.oversample, **more)


def _scaled(formed: Formed, rotation: Rotation | None, history: PhaseHistory) -> Formed:
    """Give an image in Doppler the scale of a rotation that is known already."""
    if rotation is None:
        note = "Cross-range stays in Doppler: this former does not find the rotation; auto does."
        return replace(formed, notes=(*formed.notes, note))
    cross_range_m = rotation.cross_range_m(formed.image.doppler_hz, history.wavelength_m)
    image = replace(formed.image, cross_range_m=cross_range_m)
    estimates = {**rotation.estimates, **formed.estimates}
    return Formed(image, estimates, (*formed.notes, *rotation.notes), formed.doubts)


def _contrast_nats(quality: Quality) -> float:
    return float(np.log1p(quality.contrast**2))


def _wavefronts_curve(history: PhaseHistory, rotation: Rotation) -> bool:
    """Whether plane waves could misplace a scatterer by a quarter of a cell."""
    distance_m = rotation.centre_in(history)
    if not is_distance(history, distance_m):
        return False
    if rotation.box is None:
        return True
    metres_per_hz = history.wavelength_m / (2 * rotation.rate_rad_s)
    radius_m = max(rotation.box.range_m.width, rotation.box.doppler_hz.width * metres_per_hz) / 2
    cell_m = min(history.range_cell_m, metres_per_hz / float(np.ptp(rotation.warped_time_s)))
    return bool(radius_m**2 / (2 * distance_m) > cell_m / 4)
