"""The search for the rotation that gives the sharpest image."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial, legendre
from scipy import interpolate

from .._constants import CLEAR_NATS, COARSE_NATS, MIN_PULSES, NEGLIGIBLE_NATS, SEARCH_SAMPLES
from .._constants import SPEED_OF_LIGHT_M_S
from .._core import Dwell, PhaseHistory
from .._detection import Box, locate_target, without_rotors
from .._numerics import FloatArray, minimise
from ._chip import Chip
from ._model import Rotation, look_direction
from ._sharpness import ChipMotion, Measure, PolarSharpness
from ._sharpness import contrast_and_gradient, entropy_and_gradient
from ._uncertainty import defocus_covariance

REFOCUS_ORDER = 7  # of the translation that an autofocus may leave, having seen a blurred image
_MAX_WARP_ORDER = 5  # of the angle against time: enough for a ship's roll between two reversals
# Each such factor in the target's width, in Doppler cells, determines one more order of the angle.
_CELLS_PER_ORDER = 3
MAX_TURN_RAD = 1.0  # over a wider angle, most scatterers do not stay in view
_PROBE_RAD = 2.0  # RMS defocus that clearly blurs an image that is near its focus
_RAD_PER_M_HZ = 4 * np.pi / SPEED_OF_LIGHT_M_S


@dataclass(frozen=True)
class _Orders:
    """The orders of the polynomials that are fitted, and whether each pulse's phase is too."""

    warp: int
    drift: int
    each_phase: bool = False


def search_rotation(
    history: PhaseHistory,
    *,
    refocus: bool = False,
    start: Rotation | None = None,
    by_contrast: bool = False,
    box: Box | None = None,
) -> Rotation:
    """Find the rate of turn, its change and its centre, by the entropy of the polar image.

    The search starts on the middle of the dwell, where a poor guess still focuses, and doubles
    the sub-aperture until it has it all. With `refocus` it also removes what translation an
    autofocus left. `by_contrast` first maximises the contrast of the whole aperture. Cells that
    hold a propeller or a rotor are left out. `box` is where the target lies: by default, all echo.
    """
    if (body := without_rotors(history.samples)) is None:
        return _search(history, refocus, start, by_contrast, box)
    found = _search(replace(history, samples=body), refocus, start, by_contrast, box)
    # Wings may share their ranges with the propellers, so the image must show more than the body.
    return replace(found, box=found.box and (box or locate_target(history)))


def _search(
    history: PhaseHistory, refocus: bool, start: Rotation | None, by_contrast: bool, box: Box | None
) -> Rotation:
    times_s, box = Dwell.of(history).times_s, box or locate_target(history)
    if history.pulses < MIN_PULSES or not box.found:
        return Rotation.unknown(history)
    chip = Chip.of(history, box)
    still = ChipMotion.still(chip)
    if start:
        warped_s = interpolate.CubicSpline(times_s, start.warped_time_s)(chip.times_s)
        still = replace(still, warped_time_s=warped_s, rate_squared=start.rate_rad_s**2)
    # Unless an autofocus has shifted its Doppler, the target's middle walks in range at that speed.
    walking = replace(still, drift_m=-chip.doppler_hz * history.wavelength_m / 2 * chip.times_s)
    cells = box.doppler_hz.width * np.ptp(times_s)
    warp = min(max(1, int(math.log(cells, _CELLS_PER_ORDER))), _MAX_WARP_ORDER)

    guesses = [walking, still]
    stages = list(growing_subapertures(len(chip.times_s), MIN_PULSES))
    for halvings, part in stages[-1:] if start and _is_near_focus(chip, still) else stages:
        sharpness = PolarSharpness(chip.narrowed(SEARCH_SAMPLES << halvings), part, guesses[-1])
        motion = min(guesses, key=sharpness.cost)
        if halvings:
            orders = _Orders(min(warp, 2), 2 + (refocus and halvings == 1))
            guesses = [walking, still, _refined(sharpness, motion, orders, NEGLIGIBLE_NATS)]

    orders = _Orders(warp, REFOCUS_ORDER if refocus else max(warp, 2))
    if by_contrast:
        motion = _refined(sharpness, motion, orders, NEGLIGIBLE_NATS, contrast_and_gradient)
    # A phase from one pulse has a variance of 1 / SNR, which must be negligible. The last step is
    # always by entropy: with a free phase, contrast would pile the target onto one point.
    each_phase = refocus and chip.pulse_snr() * NEGLIGIBLE_NATS > 1
    motion = _refined(sharpness, motion, replace(orders, each_phase=each_phase), COARSE_NATS / 2)
    return _rotation(history, box, sharpness, motion, max(warp, 2))


def growing_subapertures(pulses: int, shortest: int) -> Iterator[tuple[int, slice]]:
    """The middle of the dwell, doubled up to the whole of it, each with its number of halvings."""
    for halvings in range(max(0, int(math.log2(pulses / shortest))), -1, -1):
        skip = (pulses - (pulses >> halvings)) // 2
        yield halvings, slice(skip, pulses - skip)


def _is_near_focus(chip: Chip, motion: ChipMotion) -> bool:
    """Whether the whole aperture clearly blurs to either side of `motion`, in rate and in phase."""
    sharpness = PolarSharpness(chip.narrowed(SEARCH_SAMPLES), slice(None), motion)
    _, _, phase, rate = _unit_steps(sharpness, _Orders(2, 2))
    blurred = sharpness.cost(motion) + CLEAR_NATS
    return motion.rate_squared > _PROBE_RAD * rate and all(
        sharpness.cost(aside) > blurred
        for step in (-_PROBE_RAD, _PROBE_RAD)
        for aside in (
            replace(motion, rate_squared=motion.rate_squared + step * rate),
            replace(motion, drift_rad=motion.drift_rad + step * phase[:, 0]),
        )
    )


def _refined(
    sharpness: PolarSharpness,
    start: ChipMotion,
    orders: _Orders,
    tolerance: float,
    measure: Measure = entropy_and_gradient,
) -> ChipMotion:
    warp, envelope, phase, rate = _unit_steps(sharpness, orders)
    cuts = np.cumsum([1, warp.shape[1], envelope.shape[1], phase.shape[1]])
    part, each = sharpness.part, 1 / np.sqrt(sharpness.weights)

    def moved(steps: FloatArray) -> ChipMotion:
        by_rate, by_warp, by_envelope, by_phase, by_each = np.split(steps, cuts)
        return ChipMotion(
            start.warped_time_s + warp @ by_warp,
            start.drift_m + envelope @ by_envelope,
            start.drift_rad + phase @ by_phase + (np.unwrap(each * by_each) if len(by_each) else 0),
            max(0.0, start.rate_squared + rate * float(by_rate[0])),
        )

    def cost(steps: FloatArray) -> tuple[float, FloatArray]:
        value, gradient = sharpness.cost_and_gradient(moved(steps), measure)
        return value, np.r_[
            gradient.rate_squared * rate,
            gradient.warped_time_s @ warp[part],
            gradient.drift_m @ envelope[part],
            gradient.drift_rad @ phase[part],
            gradient.drift_rad * each if orders.each_phase else [],
        ]

    fastest = MAX_TURN_RAD / np.ptp(sharpness.chip.times_s)
    bounds = (np.array([0, fastest**2]) - start.rate_squared) / rate
    zeros = np.zeros(cuts[-1] + orders.each_phase * len(each))
    return moved(minimise(cost, zeros, tolerance, first_bounds=bounds)[0])


def _unit_steps(
    sharpness: PolarSharpness, orders: _Orders
) -> tuple[FloatArray, FloatArray, FloatArray, float]:
    """Changes of warped time, envelope, phase and squared rate, each of about a radian RMS."""
    chip, part = sharpness.chip, sharpness.part
    half_s = np.ptp(chip.times_s[part]) / 2
    shapes = legendre.legvander(chip.times_s / half_s, max(orders.warp, orders.drift))
    triangle = np.linalg.qr(shapes[part] * np.sqrt(sharpness.weights)[:, None], mode="r")
    shapes = shapes @ np.linalg.inv(triangle)

    # The RMS is over the whole chip, as if its scatterers were spread evenly.
    doppler_hz, range_m = sharpness.doppler_hz.std(), sharpness.range_m.std()
    rad_per_m = _RAD_PER_M_HZ * chip.frequencies_hz
    return (
        shapes[:, 2 : orders.warp + 1] / (2 * np.pi * doppler_hz),
        shapes[:, 1 : orders.drift + 1] / rad_per_m.std(),
        shapes[:, 2 : orders.drift + 1],
        float(2 / (rad_per_m.mean() * range_m * (half_s / 2) ** 2)),
    )


def _rotation(
    history: PhaseHistory, box: Box, sharpness: PolarSharpness, motion: ChipMotion, order: int
) -> Rotation:
    """Carry a chip's motion over to the history, as a turn about its range and zero Doppler."""
    times_s, chip = Dwell.of(history).times_s, sharpness.chip
    warp = Polynomial.fit(chip.times_s, motion.warped_time_s, _MAX_WARP_ORDER).convert()
    zero_s, slope, curvature = (float(warp.deriv(order)(0)) for order in (0, 1, 2))
    warped, envelope, phase = (
        interpolate.CubicSpline(chip.times_s, values)
        for values in (motion.warped_time_s, motion.drift_m, motion.drift_rad)
    )
    warped_s = (warped(times_s) - zero_s) / slope
    rate = float(np.sqrt(motion.rate_squared) * abs(slope))

    rad_per_m = _RAD_PER_M_HZ * history.carrier_hz
    trend = Polynomial.fit(chip.times_s, motion.drift_rad, _MAX_WARP_ORDER - 1)
    doppler_hz = chip.doppler_hz + float(trend.deriv()(0)) / (2 * np.pi)
    sine_s, cosine = look_direction(warped_s, rate)
    walk_m = -doppler_hz * history.wavelength_m / 2 * sine_s
    drift_m = envelope(times_s) - envelope(0) - walk_m
    drift_rad = phase(times_s) - phase(0) + 2 * np.pi * chip.doppler_hz * times_s
    drift_rad += rad_per_m * walk_m
    centre_m = history.reference_range_m + chip.range_m
    box = replace(box, doppler_hz=replace(box.doppler_hz, centre=doppler_hz))
    details = {"relative_chirp_rate_per_s": curvature / slope}
    rotation = Rotation(warped_s, rate, np.inf, centre_m, drift_m, drift_rad, box, details)
    if (covariance := defocus_covariance(sharpness, motion)) is None:
        return rotation

    # The phase's curvature is 2 pi Doppler chirp + rad_per_m rate**2 (range - centre).
    errors = np.sqrt(np.diag(covariance))
    # Each `order` of the angle is found to about the same phase, and adds its bend at mid-dwell.
    shapes = _unit_steps(sharpness, _Orders(order, order))[0]
    bends = np.diff(shapes, 2, axis=0)[len(shapes) // 2 - 1]
    chirp_error = errors[1] / (2 * np.pi) * np.linalg.norm(bends / bends[0])
    details["relative_chirp_rate_error_per_s"] = float(chirp_error)
    if rate:
        rotation = replace(rotation, rate_error_rad_s=float(errors[2] / (2 * rad_per_m * rate)))
    if rotation.has_scale:
        terms = np.column_stack([np.ones_like(sine_s), sine_s, rad_per_m * (cosine - 1)])
        offset_m = float(np.linalg.lstsq(terms, drift_rad)[0][2])
        at = np.array([1, -doppler_hz, offset_m]) / (rad_per_m * rate**2)
        details["rotation_centre_m"] = centre_m + offset_m
        details["rotation_centre_error_m"] = float(np.sqrt(at @ covariance @ at))
    return rotation
