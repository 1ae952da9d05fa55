"""The steps in order."""

from dataclasses import asdict

import numpy as np
from numpy.polynomial import Legendre
from scipy import fft

from .._arrays import FloatArray, phasor
from .._history import PhaseHistory
from .._results import Motion
from .._spectra import Dwell
from ._doppler import doppler_centroid, motion_index, resolve_ambiguity, unwrap_doppler
from ._pass import StraightPass
from ._tracking import above_noise, integrate_profiles, range_trajectory, track_peaks
from ._velocity import held_still, look_misregistration, maximise_contrast

_FEWEST_BLOCKS = 12
_FEWEST_FLYBY_PULSES = 1024
# Doppler sweep times dwell. Song's two passes have 5,400 and 12,500.
_LEAST_FLYBY_CELLS = 1000


def doppler_history(
    history: PhaseHistory, *, tolerance_hz: float = 5.0, swerves: bool = True
) -> Motion:
    """Remove a smooth translation, whose Doppler may sweep through several PRFs.

    The centroids within `tolerance_hz` of a polynomial count as matching it. Where the ranges
    count from the antenna and the path is nearly straight, the estimates describe that pass.
    Without `swerves` only the pass is removed, which shows what the rest is worth.
    """
    if (tracked := _track(history, tolerance_hz)) is None:
        return Motion(history, np.zeros(history.pulses))
    range_m, index = tracked
    range_m = maximise_contrast(history, look_misregistration(history, range_m))
    times_s = Dwell.of(history).times_s
    trend = Legendre.fit(times_s, range_m, 4)
    estimates = {
        "radial_speed_m_s": float(trend.deriv()(0)),
        "radial_acceleration_m_s2": float(trend.deriv(2)(0)),
        "motion_index": float(index),
    }
    if history.reference_range_m > 0 and (straight := StraightPass.fit(times_s, range_m)):
        estimates |= asdict(straight)
        range_m = range_m if swerves else straight.range_m(times_s)
    motion_m = range_m - np.interp(0, times_s, range_m)
    return Motion(held_still(history, range_m), motion_m, estimates=estimates)


def is_flyby(history: PhaseHistory) -> bool:
    """Whether the Doppler centroid falls smoothly and far, as that of a passing aircraft does."""
    dwell = Dwell.unchecked(history)
    if (
        history.angles_rad is not None
        or min(dwell.slots, 2 * history.pulses) < _FEWEST_FLYBY_PULSES
    ):
        return False
    times_s, centroid_hz = doppler_centroid(history)
    if len(times_s) < _FEWEST_BLOCKS:
        return False
    doppler_hz = unwrap_doppler(times_s, centroid_hz, 1 / dwell.interval_s)
    _, share = motion_index(times_s, doppler_hz, tolerance_hz=0.05 / dwell.interval_s)
    cells = -np.polyfit(times_s, doppler_hz, 1)[0] * dwell.seconds**2
    return bool(share > 0.7 and cells > _LEAST_FLYBY_CELLS)


def _track(history: PhaseHistory, tolerance_hz: float) -> tuple[FloatArray, int] | None:
    """Each pulse's range by the Doppler history (eq. 12 and 13), and the motion index.

    None where there are too few pulses with an echo.
    """
    if history.pulses <= 2 * _FEWEST_BLOCKS:
        return None
    pulses = int(np.clip(history.pulses // 32, 2, 32))
    centroids = doppler_centroid(history, pulses=pulses)
    if len(centroids[0]) < _FEWEST_BLOCKS:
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
        """A polynomial runs wild beyond its last point, so from there on it follows the trend."""
        within_s = np.clip(times_s, *doppler.domain)
        slope_hz_s = np.diff(doppler(doppler.domain)) / np.diff(doppler.domain)
        beyond_s = times_s - within_s
        turns = (
            doppler.integ()(within_s) + (doppler(within_s) + slope_hz_s / 2 * beyond_s) * beyond_s
        )
        return -turns * history.wavelength_m / 2

    missed_m_s = _miscounted(history, blocks_s, power, motion_m(blocks_s))
    offset_m = np.median(peaks_m - motion_m(blocks_s) - missed_m_s * blocks_s)
    times_s = Dwell.of(history).times_s
    return offset_m + motion_m(times_s) + missed_m_s * times_s, doppler.degree()


def _miscounted(
    history: PhaseHistory, blocks_s: FloatArray, power: FloatArray, motion_m: FloatArray
) -> float:
    """The speed, in whole ambiguities, to add to the motion for the profiles to stack best.

    Where no scatterer stands out, the trajectory may cut across the target and miscount them.
    """
    blind_m_s = history.wavelength_m / (2 * Dwell.of(history).interval_s)
    spectra = fft.rfft(above_noise(power))
    turns_per_m = np.arange(spectra.shape[1]) / history.range_window_m

    def sharpness(speed_m_s: float) -> float:
        stack = spectra * phasor(np.outer(motion_m + speed_m_s * blocks_s, turns_per_m))
        return float(np.linalg.norm(stack.sum(axis=0)))

    return max((n * blind_m_s for n in sorted(range(-8, 9), key=abs)), key=sharpness)
