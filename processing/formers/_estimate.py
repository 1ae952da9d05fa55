"""What the data tell of the rotation, with known angles or without."""

import math
from dataclasses import replace

import numpy as np

from .._constants import CLEAR_NATS, MIN_PULSES, NEGLIGIBLE_NATS, OUTLIER_SIGMAS, SEARCH_SAMPLES
from .._core import PhaseHistory, crop_range
from .._detection import find_target
from .._numerics import TINY, parabolic_peak, power, unit_power
from .._rotation import MAX_TURN_RAD, Rotation, is_distance, middle_band, search_rotation
from .._rotation import sorted_by_angle
from ._backprojection import backprojection

_REACH_WINDOWS = 0.75  # from the middle of the target's gate: the centre may lie just outside it
_MAX_TRIALS = 16  # on each side; bounds the work where coarse steps leave no narrow sector


def estimate_rotation(
    history: PhaseHistory, *, refocus: bool = False, start: Rotation | None = None
) -> Rotation:
    """Find the rotation that gives the sharpest image, and how well the data determine it.

    With known angles, only the range of the centre is sought. Otherwise the rate and its change
    are too.

    Args:
        history: Echoes whose translation has been removed.
        refocus: Also remove what translation an autofocus left.
        start: A first guess, whose rate stands where the data neither give one nor contradict it.

    Returns:
        A value to pass to a former as `rotation`. Its `estimates` hold the figures, by name with
        their unit; the rest of it is private.

    Raises:
        ValueError: Gaps make the dwell too long for one image.
    """
    if known := Rotation.known(history):
        return _with_centre(history, known)
    found = search_rotation(history, refocus=refocus, start=start)
    if start is None or found.has_scale or not start.has_scale:
        return found
    if abs(found.rate_rad_s - start.rate_rad_s) > OUTLIER_SIGMAS * found.rate_error_rad_s:
        return found
    return replace(
        found,
        rate_rad_s=start.rate_rad_s,
        rate_error_rad_s=start.rate_error_rad_s,
        assumptions=start.assumptions,
    )


def _with_centre(history: PhaseHistory, known: Rotation) -> Rotation:
    """Search ever wider sectors, each within the depth of focus of the one before.

    The depth of focus is wavelength / sector**2: a centre that far off defocuses the sector's
    ends by pi / 2. The reference range stands unless another centre is sharper.
    """
    scan = sorted_by_angle(history, known.warped_time_s)
    scan = replace(scan, angles_rad=known.rate_rad_s * scan.times_s)
    if gate := find_target(scan):
        scan = crop_range(scan, *gate)
    widest_rad = min(known.rate_rad_s * float(np.ptp(scan.times_s)), MAX_TURN_RAD)
    centre_m, reach_m = scan.reference_range_m, _REACH_WINDOWS * scan.range_window_m
    depth_m = history.wavelength_m / widest_rad**2
    widest = _sector(scan, known.rate_rad_s, widest_rad)
    if 2 * reach_m < depth_m or widest is None:
        return known
    around_m = history.reference_range_m + depth_m * np.arange(-1, 2)
    nearer, stated, further = (_sharpness(widest, trial_m) for trial_m in around_m)
    # No search is needed where the image blurs clearly, and equally, to either side.
    if stated - max(nearer, further) > max(CLEAR_NATS, abs(nearer - further)):
        return known

    for halvings in range(max(0, math.floor(math.log2(reach_m / depth_m / 2) / 2)), -1, -1):
        if sector := _sector(scan, known.rate_rad_s, width_rad := widest_rad / 2**halvings):
            step_m = history.wavelength_m / width_rad**2
            count = min(round(reach_m / step_m) + 1, _MAX_TRIALS)  # a peak needs both neighbours
            trials_m = centre_m + step_m * np.arange(-count, count + 1)
            if is_distance(history, centre_m):
                trials_m = trials_m[trials_m > centre_m / 2]
            values = np.array([_sharpness(sector, trial_m) for trial_m in trials_m])
            best = int(values.argmax())
            place = parabolic_peak(values)[0] if 0 < best < len(values) - 1 else best
            centre_m, reach_m = float(trials_m[0] + place * step_m), step_m / 2
    if _sharpness(widest, centre_m) < stated + NEGLIGIBLE_NATS:
        return known
    # A false centre can draw a flat face to a point, but it blurs the views from either side.
    for half in (slice(scan.pulses // 2), slice(scan.pulses // 2, None)):
        side = _sector(scan.select(half), known.rate_rad_s, widest_rad)
        if side and _sharpness(side, centre_m) < _sharpness(side, history.reference_range_m):
            return known
    return replace(known, centre_m=centre_m, details={"rotation_centre_m": centre_m})


def _sector(scan: PhaseHistory, rate_rad_s: float, width_rad: float) -> PhaseHistory | None:
    """The middle of the turn and of the band; None where that holds too few pulses."""
    half_s, middle_s = width_rad / rate_rad_s / 2, np.median(scan.times_s)
    first, last = np.searchsorted(scan.times_s, [middle_s - half_s, middle_s + half_s])
    if last - first < MIN_PULSES:
        return None
    sector = scan.select(slice(first, last))
    band = middle_band(sector.samples, 2 * SEARCH_SAMPLES)
    samples = unit_power(sector.samples[:, band])
    # No pulse may outweigh the rest, as the flash of a flat face would.
    levels = power(samples).mean(axis=1, keepdims=True) + TINY
    samples = unit_power(samples * np.minimum(2 * np.median(levels) / levels, 1) ** 0.5)
    return replace(sector, samples=samples, frequencies_hz=sector.frequencies_hz[band])


def _sharpness(sector: PhaseHistory, centre_m: float) -> float:
    """The log of the typical peak's power, whatever the image's extent, in nats."""
    known = Rotation.known(sector)
    formed = backprojection(sector, rotation=known and replace(known, centre_m=centre_m))
    pixels = power(formed.image.pixels).astype(float) + TINY
    return float(np.log(np.sum(pixels**3) / np.sum(pixels**2)))
