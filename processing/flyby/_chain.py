"""Doppler-history compensation: Song's steps in order."""

from dataclasses import asdict

import numpy as np
from numpy.polynomial import Legendre
from scipy import fft

from .._constants import POINTS_PER_COEFFICIENT
from .._core import Dwell, Motion, PhaseHistory, unmoved
from .._numerics import FloatArray, excess_power, phasor
from ._doppler import TOLERANCE_HZ, doppler_centroid, motion_index, resolve_ambiguity
from ._pass import TREND_ORDER, StraightPass
from ._tracking import BLOCK_PULSES, integrate_profiles, range_trajectory, track_peaks
from ._velocity import look_misregistration, maximise_contrast, without_motion

MIN_BLOCKS = 3 * POINTS_PER_COEFFICIENT  # for the three coefficients of a parabola


def doppler_history(
    history: PhaseHistory, *, tolerance_hz: float = TOLERANCE_HZ, swerves: bool = True
) -> Motion:
    """Remove a smooth translation, whose Doppler may sweep through several PRFs.

    Args:
        history: The echoes.
        tolerance_hz: Centroids this near the Doppler polynomial count as matching it.
        swerves: Whether to remove the departures from a straight pass too. Leaving them in shows
            what they cost.

    Returns:
        The corrected history, and the range of each pulse in metres. Where the ranges count from
        the antenna and the path is nearly straight, the estimates hold a `StraightPass`'s fields.

    Raises:
        ValueError: Gaps make the dwell too long for one image.
    """
    if (tracked := _track(history, tolerance_hz)) is None:
        return unmoved(history)
    range_m, index = tracked
    range_m = maximise_contrast(history, look_misregistration(history, range_m))
    times_s = Dwell.of(history).times_s
    trend = Legendre.fit(times_s, range_m, TREND_ORDER)
    estimates = {
        "radial_speed_m_s": float(trend.deriv()(0)),
        "radial_acceleration_m_s2": float(trend.deriv(2)(0)),
        "motion_index": float(index),
    }
    if history.reference_range_m > 0 and (straight := StraightPass.fit(times_s, range_m)):
        estimates |= asdict(straight)
        range_m = range_m if swerves else straight.range_m(times_s)
    motion_m = range_m - np.interp(0, times_s, range_m)
    return Motion(without_motion(history, range_m), motion_m, estimates=estimates)


def _track(history: PhaseHistory, tolerance_hz: float) -> tuple[FloatArray, int] | None:
    """Each pulse's range by the Doppler history (eq. 12 and 13), and the motion index.

    None where there are too few pulses with an echo.
    """
    if history.pulses <= 2 * MIN_BLOCKS:
        return None
    pulses = int(np.clip(history.pulses // BLOCK_PULSES, 2, BLOCK_PULSES))
    centroids = doppler_centroid(history, pulses=pulses)
    if len(centroids[0]) < MIN_BLOCKS:
        return None
    blocks_s, power = integrate_profiles(history, pulses=pulses)
    peaks_m = track_peaks(history, power)
    trajectory = range_trajectory(blocks_s, peaks_m, tolerance_m=2 * history.range_cell_m)
    doppler_hz = resolve_ambiguity(history, *centroids, trajectory)
    # A polynomial cannot match more closely than the centroids scatter.
    scatter_hz = float(np.median(np.abs(np.diff(doppler_hz, 2))))
    doppler, _ = motion_index(
        centroids[0], doppler_hz, tolerance_hz=max(tolerance_hz, 2 * scatter_hz)
    )

    def motion_m(times_s: FloatArray) -> FloatArray:
        """The integral of the Doppler, which is extended beyond its ends as a straight line."""
        within_s = np.clip(times_s, *doppler.domain)
        slope_hz_s = np.diff(doppler(doppler.domain)) / np.diff(doppler.domain)
        beyond_s = times_s - within_s
        turns = (
            doppler.integ()(within_s) + (doppler(within_s) + slope_hz_s / 2 * beyond_s) * beyond_s
        )
        return -turns * history.wavelength_m / 2

    missed_m_s = _ambiguity_error_m_s(history, blocks_s, power, motion_m(blocks_s))
    offset_m = np.median(peaks_m - motion_m(blocks_s) - missed_m_s * blocks_s)
    times_s = Dwell.of(history).times_s
    return offset_m + motion_m(times_s) + missed_m_s * times_s, doppler.degree()


def _ambiguity_error_m_s(
    history: PhaseHistory, blocks_s: FloatArray, power: FloatArray, motion_m: FloatArray
) -> float:
    """The speed, in whole blind speeds, to add to the motion for the profiles to stack best.

    Where no scatterer stands out, the trajectory may cut across the target and miscount them.
    """
    blind_m_s = history.wavelength_m / (2 * Dwell.of(history).interval_s)
    spectra = fft.rfft(excess_power(power, history.pulses // len(power)))
    turns_per_m = np.arange(spectra.shape[1]) / history.range_window_m

    def sharpness(speed_m_s: float) -> float:
        stack = spectra * phasor(np.outer(motion_m + speed_m_s * blocks_s, turns_per_m))
        return float(np.linalg.norm(stack.sum(axis=0)))

    # At worst it crosses the whole window in half the dwell.
    most = int(2 * history.range_window_m / np.ptp(blocks_s) / blind_m_s) + 1
    return max((n * blind_m_s for n in sorted(range(-most, most + 1), key=abs)), key=sharpness)
