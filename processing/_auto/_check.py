"""Stage 6: measure the result, and give its verdict. The tests of focus are in `_doubts`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from inspect import signature

import numpy as np

from .. import formers
from .._constants import GUARD_CELLS, MIN_PULSES
from .._core import Dwell, FocusResult, Image, Motion, PhaseHistory, Quality, Selection, Step
from .._detection import detections, locate_target
from .._numerics import FloatArray, phasor, robust_polynomial
from .._rotation import Rotation, is_distance, is_wide_scan, uniform
from ._body import has_rotors
from ._doubts import doubts_of
from ._options import PHASE_AUTOFOCUS, AutoOptions

_SECTOR_RAD = np.pi / 6  # of a wide scan, to inspect: its spectrum is still nearly a rectangle
_FREE_PHASE = {*PHASE_AUTOFOCUS, "pulse-entropy", "gate-entropy"}  # these fit one to each pulse
_NOISE = "The data cannot be told from noise."
_NOISE_REMEDY = "Check the gate and the span (--near, --far, --start, --stop), and the radar's aim."
_PASSED = (
    "The scatterers explain the echo, their peaks are as narrow as theory allows, the halves of "
    "the aperture and of the band agree, and no echo reaches the end of an axis.",
)
TRACK_ONLY_NOTE = (
    "The echo fills the Doppler span: the pulse rate is too low for an image, and the result is "
    "the track in range."
)


@dataclass(frozen=True)
class ReferenceGrid:
    """The pixels of one image, on which to measure others of the same history.

    Finer pixels raise the entropy of the same picture, and more empty ones raise its contrast.
    """

    pixel_hz_m: float
    pixels: int

    @classmethod
    def of(cls, image: Image) -> "ReferenceGrid":
        pixel_hz_m = np.diff(image.doppler_hz[:2])[0] * np.diff(image.range_m[:2])[0]
        return cls(float(pixel_hz_m), image.pixels.size)

    def quality(self, image: Image) -> Quality:
        """What the image would measure on these pixels."""
        own, grid = Quality.of(image.pixels), ReferenceGrid.of(image)
        finer = self.pixel_hz_m / grid.pixel_hz_m
        squares = (1 + own.contrast**2) * finer * self.pixels / grid.pixels
        return Quality(own.entropy - math.log(finer), math.sqrt(max(squares - 1, 0)), own.peak_db)


def measure_input(history: PhaseHistory, options: AutoOptions) -> tuple[Quality, ReferenceGrid]:
    """The quality and the pixels of the plain range-Doppler image, to compare the result with."""
    taper, oversample = options.window, options.oversample
    plain = formers.range_doppler(uniform(history), window=taper, oversample=oversample).image
    return Quality.of(plain.pixels), ReferenceGrid.of(plain)


def check_image(
    motion: Motion,
    formed: formers.Formed,
    step: Step,
    options: AutoOptions,
    before: tuple[Quality, ReferenceGrid],
) -> FocusResult:
    """The result, with its quality beside the input's, and its verdict."""
    result = FocusResult(
        image=formed.image,
        motion=motion,
        estimates={**motion.estimates, **formed.estimates},
        steps=(*motion.steps, step),
        before=before[0],
        after=before[1].quality(formed.image),
        target_found=motion.target_found,
        notes=(*formed.notes, *_jitter_notes(motion)) if motion.target_found else (_NOISE,),
        verdict="focused" if motion.target_found else "no-target",
        verdict_reasons=_PASSED if motion.target_found else (_NOISE, _NOISE_REMEDY),
    )
    if not motion.target_found:
        return result
    image, history, cell_pixels = _image_to_inspect(result, options)
    angles_rad, even = history.angles_rad, uniform(history)
    step_deg = None
    if angles_rad is not None and (span_rad := np.ptp(np.unwrap(angles_rad))):
        step_deg = float(np.degrees(span_rad) * even.pulse_interval_s / np.ptp(even.times_s))
    aligned = any(each.stage == "align" or each.method == "pulse-entropy" for each in motion.steps)
    phased = any(each.method in _FREE_PHASE for each in motion.steps)
    doubts = _rolled_axes(image, even)
    doubts += doubts_of(
        image,
        even,
        cell_pixels,
        step_deg=step_deg,
        each_pulse_aligned=aligned,
        each_pulse_phased=phased,
    )
    # Aliasing also makes known angles look wrong, so that doubt comes first.
    return with_doubts(result, [*doubts, *formed.doubts])


def _jitter_notes(motion: Motion) -> tuple[str, ...]:
    """The image stands where the middle pulse had it, and a jump of that pulse moves all of it."""
    if not any(step.method in ("pulse-entropy", "gate-entropy") for step in motion.steps):
        return ()
    times_s, range_m = Dwell.of(motion.history).times_s, motion.radial_range_m
    rms_m = np.std(range_m - robust_polynomial(times_s, range_m, max_order=3)(times_s))
    note = (
        f"The echo jumps in range by {rms_m:.2g} m RMS. Ranges are as in the pulse at mid-dwell, "
        "so all may be out by as much."
    )
    return (note,) * bool(2 * rms_m > motion.history.range_cell_m)


def check_track(result: FocusResult, selection: Selection) -> FocusResult:
    """Add a mover's track to the estimates, so that they give one speed."""
    if not (track := dict(selection.estimates)):
        return result
    history, box = result.motion.history, locate_target(result.motion.history)
    fills = not box.found or box.doppler_hz.width == box.doppler_hz.period
    # Blades fill it at any PRF. An alignment of each pulse could have followed anything.
    if fills and all(step.method != "pulse-entropy" for step in result.steps):
        fills = not has_rotors(history)
    # Focus measures the speed more finely, if it has drawn most of the echo to one Doppler.
    gathered = not fills or _at_one_doppler(history)
    focused_m_s = result.estimates.get("radial_speed_m_s")
    refined = gathered and focused_m_s and _refined_track(selection, focused_m_s, box.range_m.width)
    track = refined or track
    if fills and not (refined and result.verdict == "focused"):
        prf_hz = 4 * abs(track["track_speed_m_s"]) / history.wavelength_m
        aliased = f"A Doppler of {prf_hz / 2:.3g} Hz needs a PRF of {prf_hz:.3g} Hz not to alias."
        doubts = [TRACK_ONLY_NOTE] + [aliased] * (prf_hz * history.pulse_interval_s > 1)
        blank = replace(result, estimates=track, target_found=True, notes=(), verdict="focused")
        return with_doubts(blank, doubts)
    if refined or focused_m_s is None:
        return replace(result, estimates={**result.estimates, **track})
    doubt = (
        "The image is focused on something other than the mover, whose track gives the speed. Gate "
        "the mover's ranges (--near, --far)."
    )
    return with_doubts(replace(result, estimates=track), [doubt])


def _at_one_doppler(history: PhaseHistory) -> bool:
    energy = np.sort(detections(history).sum(axis=1))
    return bool(2 * energy[-GUARD_CELLS:].sum() > energy.sum())


def _refined_track(selection: Selection, focused_m_s: float, length_m: float) -> dict[str, float]:
    """The track at the speed that focusing found; empty if that is another echo's speed.

    A straight line may run from one end of the target to the other, which errs by its length.
    What walks less than half a cell is clutter.
    """
    history, track = selection.gated, selection.estimates
    seconds, cell_m = float(np.ptp(history.times_s)), history.range_cell_m
    error_m_s = track["track_speed_m_s"] - focused_m_s
    walks = 2 * abs(focused_m_s) * seconds > cell_m
    if not walks or abs(error_m_s) * seconds > length_m + GUARD_CELLS * cell_m:
        return {}
    start_m = track["track_start_m"] + error_m_s * (seconds / 2 + coupling_s(history))
    return {"track_start_m": start_m, "track_speed_m_s": focused_m_s}


def coupling_s(history: PhaseHistory) -> float:
    """Motion during a sweep shifts an echo in range by its speed times this."""
    return history.carrier_hz * history.step_interval_s / history.frequency_step_hz


def with_doubts(result: FocusResult, doubts: Sequence[str]) -> FocusResult:
    """The result with more reasons to doubt it. Noise stays noise."""
    if not doubts or not result.target_found:
        return result
    reasons = (*(result.verdict_reasons if result.verdict == "doubtful" else ()), *doubts)
    return replace(
        result, verdict="doubtful", verdict_reasons=reasons, notes=(*result.notes, *doubts)
    )


def _image_to_inspect(
    result: FocusResult, options: AutoOptions
) -> tuple[Image, PhaseHistory, FloatArray]:
    """The image with its history and its pixels to a cell, or a stand-in that the tests can read.

    They need phase, which a Wigner-Ville image lacks, and one direction of view, which a wide scan
    lacks.
    """
    image, history, former = result.image, result.motion.history, result.steps[-1].method
    cell_pixels = np.full(2, float(options.oversample))
    if is_wide_scan(history) and history.angles_rad is not None:
        angles_rad = np.unwrap(history.angles_rad)
        off_rad = np.abs(angles_rad - np.median(angles_rad))
        enough_rad = np.sort(off_rad)[:MIN_PULSES].max()  # coarse steps need a wider sector
        near = off_rad <= np.clip(enough_rad, _SECTOR_RAD / 2, 3 * _SECTOR_RAD / 2)
        samples, times_s = history.samples[near], history.times_s[near]
        if near.sum() > 1:
            history = replace(
                history, samples=samples, times_s=times_s, angles_rad=angles_rad[near]
            )
        known, centre_m = Rotation.known(history), result.estimates.get("rotation_centre_m")
        rotation = known and replace(known, centre_m=centre_m)
        image, former = formers.backprojection(history, rotation=rotation).image, "backprojection"
        cell_pixels = np.full(2, 2.0)
    if former == "backprojection":
        image = _without_curvature(image, history, result.estimates.get("rotation_centre_m"))
    if former in ("spwvd", "rspwvd"):
        image = formers.stft(uniform(history), oversample=options.oversample).image
    if former in ("stft", "spwvd", "rspwvd"):
        cell_pixels[0] /= signature(formers.stft).parameters["length"].default
    return image, history, cell_pixels


def _without_curvature(image: Image, history: PhaseHistory, centre_m: float | None) -> Image:
    """Take out the phase that spherical wavefronts give the pixels of a backprojected image.

    It moves each place's spectrum along the aperture, so that one split would not halve them all.
    """
    if image.cross_range_m is None or not is_distance(history, centre_m or image.range_m.mean()):
        return image
    further_m = np.hypot(image.cross_range_m[:, None], image.range_m) - image.range_m
    return replace(image, pixels=image.pixels * phasor(-2 * further_m / history.wavelength_m))


def _rolled_axes(image: Image, history: PhaseHistory) -> list[str]:
    """An axis is rolled only for a target that lies across its edge."""
    window_m, beyond_m = history.range_window_m, image.range_m[[0, -1]] - history.reference_range_m
    doubts = []
    if np.abs(beyond_m).max() > window_m / 2 + history.range_cell_m:
        doubts.append(
            "The target lies across the edge of the range window, so the range axis is rolled to "
            f"show it whole. Every range may be out by {window_m:.4g} m; --near and --far state "
            "where the target is."
        )
    dwell = Dwell.of(history)
    if np.abs(image.doppler_hz[[0, -1]]).max() > (0.5 + 2 / dwell.slots) / dwell.interval_s:
        doubts.append(
            "The target lies across the edge of the Doppler span, so that axis is rolled to show "
            "it whole. It is aliased, and its place in cross-range may be out by the whole axis; "
            "an autofocus, or a higher PRF, brings it to the middle."
        )
    return doubts
