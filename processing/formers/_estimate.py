"""What the data tell of the rotation, with known angles or without."""

import math
from dataclasses import replace

import numpy as np

from .._arrays import FloatArray
from .._gate import crop_range, find_target
from .._history import PhaseHistory
from .._rotation import FEWEST_PULSES, Rotation, middle_band, search_rotation
from .._spectra import by_angle
from ._aperture import is_placed
from ._backprojection import backprojection

_WIDEST_SECTOR_RAD = 1.2
_MOST_SAMPLES = 2**17
_MOST_STEPS = 16
# The reference range stands as the centre unless another sharpens the image by so many nats.
_WORTH_MOVING = 0.01
# It needs no search if the image blurs by this much, alike, a depth of focus to either side.
_CLEAR_DIP = 0.15


def estimate_rotation(
    history: PhaseHistory, *, refocus: bool = False, start: Rotation | None = None
) -> Rotation:
    """Find the rotation that gives the sharpest image, and how well the data determine it.

    With known angles, only the range of the centre is sought. Otherwise the rate and its change
    are too. `start` is a guess, whose rate stands where the data neither give one nor contradict
    it. `refocus` also removes what translation an autofocus left.
    """
    if known := Rotation.known(history):
        return _with_centre(history, known)
    found = search_rotation(history, refocus=refocus, start=start)
    if start is None or found.has_scale or not start.has_scale:
        return found
    if abs(found.rate_rad_s - start.rate_rad_s) > 3 * found.rate_error_rad_s:
        return found
    return replace(
        found,
        rate_rad_s=start.rate_rad_s,
        rate_error_rad_s=start.rate_error_rad_s,
        assumed=start.assumed,
    )


def _with_centre(history: PhaseHistory, known: Rotation) -> Rotation:
    """Search ever wider sectors, each within the depth of focus of the one before.

    A centre that is off by d defocuses the ends of a sector by pi/2 * d * sector**2 / wavelength.
    """
    steady = by_angle(history, known.clock_s)
    steady = replace(steady, angles_rad=known.rate_rad_s * steady.times_s)
    if gate := find_target(steady):
        steady = crop_range(steady, *gate)
    widest_rad = min(known.rate_rad_s * float(np.ptp(steady.times_s)), _WIDEST_SECTOR_RAD)
    centre_m, reach_m = steady.reference_range_m, 0.75 * steady.range_window_m
    depths = reach_m * widest_rad**2 / history.wavelength_m
    widest = _sector(steady, known.rate_rad_s, widest_rad)
    if depths < 0.4 or widest is None:
        return known
    around_m = history.reference_range_m + reach_m / depths * np.arange(-1, 2)
    nearer, stated, further = (_blur(widest, trial_m) for trial_m in around_m)
    if min(nearer, further) - stated > max(_CLEAR_DIP, abs(nearer - further)):
        return known

    for halvings in range(max(0, math.floor(math.log(depths / 2, 4))), -1, -1):
        sector = _sector(steady, known.rate_rad_s, widest_rad / 2**halvings)
        if sector is None:
            continue
        step_m = history.wavelength_m / (widest_rad / 2**halvings) ** 2
        steps = min(max(3, round(reach_m / step_m)), _MOST_STEPS)
        trials_m = centre_m + step_m * np.arange(-steps, steps + 1)
        if is_placed(history, centre_m):
            trials_m = trials_m[trials_m > centre_m / 2]
        costs = np.array([_blur(sector, trial_m) for trial_m in trials_m])
        centre_m, reach_m = _lowest(trials_m, costs), step_m / 2
    if stated < _blur(widest, centre_m) + _WORTH_MOVING:
        return known
    return replace(known, pivot_m=centre_m, details={"rotation_centre_m": centre_m})


def _sector(steady: PhaseHistory, rate_rad_s: float, width_rad: float) -> PhaseHistory | None:
    """The middle of the turn and of the band; None where that holds too few pulses."""
    half_s = width_rad / rate_rad_s / 2
    middle_s = np.median(steady.times_s)
    first, last = np.searchsorted(steady.times_s, [middle_s - half_s, middle_s + half_s])
    if last - first < FEWEST_PULSES:
        return None
    sector = steady.select(slice(first, last))
    band = middle_band(sector.samples, _MOST_SAMPLES)
    return replace(
        sector, samples=sector.samples[:, band], frequencies_hz=sector.frequencies_hz[band]
    )


def _blur(sector: PhaseHistory, centre_m: float) -> float:
    """Minus the log of the typical peak's power, whatever the image's scale and extent."""
    known = Rotation.known(sector)
    pixels = backprojection(
        sector, rotation=known and replace(known, pivot_m=centre_m)
    ).image.pixels
    power = np.square(np.abs(pixels), dtype=float) + 1e-90
    return float(np.log(np.sum(power**2) / np.sum(power**3)))


def _lowest(trials_m: FloatArray, costs: FloatArray) -> float:
    """The vertex of the parabola through the lowest cost and its neighbours."""
    best = int(costs.argmin())
    if best in (0, len(costs) - 1):
        return float(trials_m[best])
    before, here, after = costs[best - 1 : best + 2]
    step_m = trials_m[1] - trials_m[0]
    return float(trials_m[best] + step_m / 2 * (before - after) / (before - 2 * here + after))
