"""The Doppler history (Song 3.1.2 and 3.1.4). Times count from mid-dwell."""

import numpy as np
from numpy.polynomial import Legendre
from scipy import fft, ndimage

from .._arrays import FloatArray, phasor
from .._extent import relative_power
from .._history import PhaseHistory
from .._spectra import Dwell, workers
from ._ransac import ransac
from ._tracking import above_noise

_HIGHEST_INDEX = 16
# A further degree must win this share of the blocks.
_WORTH_A_DEGREE = 0.05


def doppler_centroid(history: PhaseHistory, *, pulses: int = 32) -> tuple[FloatArray, FloatArray]:
    """The times of blocks of pulses and their mean Doppler, within half a PRF of zero.

    It is the phase of the average cross-correlation coefficient (ACCC) of neighbouring pulses,
    with each range cell weighted by its share of echo. Blocks without a pair are left out.
    """
    dwell, blocks = Dwell.of(history), (history.pulses - 1) // pulses
    if not blocks:
        raise ValueError(f"blocks of {pulses} pairs do not fit into {history.pulses} pulses")
    samples = history.samples[: blocks * pulses + 1]
    profiles = fft.ifft(
        samples / (np.abs(samples[::pulses]).max() or 1), workers=workers(samples.size)
    )
    power = relative_power(profiles[1:]).reshape(blocks, pulses, -1).mean(axis=1)
    power = ndimage.uniform_filter(power, 3, mode=("nearest", "wrap"))
    weights = (above_noise(power) + 0.01 * power) / (power + 1e-30)

    times_s = dwell.times_s[: len(samples)]
    paired = (np.diff(times_s) < 1.5 * dwell.interval_s).reshape(blocks, pulses)
    products = (profiles[1:] * profiles[:-1].conj()).reshape(blocks, pulses, -1)
    sums = np.sum((products @ weights[..., None])[..., 0], axis=1, where=paired)
    middles_s = ((times_s[1:] + times_s[:-1]) / 2).reshape(blocks, pulses)
    whole = paired.all(axis=1) if paired.all(axis=1).mean() > 0.5 else paired.any(axis=1)
    kept = whole & (sums != 0)
    centroid_hz = np.angle(sums[kept]).astype(float) / (2 * np.pi * dwell.interval_s)
    return np.mean(middles_s[kept], axis=1, where=paired[kept]), centroid_hz


def unwrap_doppler(times_s: FloatArray, centroid_hz: FloatArray, prf_hz: float) -> FloatArray:
    """Join the centroids into one history. Following their trend carries it across gaps."""
    steps_hz = (np.diff(centroid_hz) + prf_hz / 2) % prf_hz - prf_hz / 2
    trend_hz = np.median(steps_hz / np.diff(times_s)) * times_s
    smooth = ndimage.uniform_filter1d(phasor((centroid_hz - trend_hz) / prf_hz), 5, mode="nearest")
    guide_hz = trend_hz + np.unwrap(np.angle(smooth)) * prf_hz / (2 * np.pi)
    return centroid_hz + prf_hz * np.rint((guide_hz - centroid_hz) / prf_hz)


def resolve_ambiguity(
    history: PhaseHistory, times_s: FloatArray, centroid_hz: FloatArray, trajectory: Legendre
) -> FloatArray:
    """The absolute Doppler: the centroids plus the whole PRFs that the range trajectory implies."""
    prf_hz = 1 / Dwell.of(history).interval_s
    doppler_hz = unwrap_doppler(times_s, centroid_hz, prf_hz)
    implied_hz = -2 / history.wavelength_m * trajectory.deriv()(times_s)
    return doppler_hz + prf_hz * np.rint(np.median(implied_hz - doppler_hz) / prf_hz)


def motion_index(
    times_s: FloatArray, doppler_hz: FloatArray, *, tolerance_hz: float = 5.0
) -> tuple[Legendre, float]:
    """The Doppler polynomial (eq. 11) of the least degree that matches, and its share of inliers.

    That degree is the motion index.
    """
    # RANSAC may give up on a whole end of a history that is merely too winding for its degree.
    bends_hz = np.pad(np.abs(np.diff(doppler_hz, 2)), 1)
    smooth = ndimage.maximum_filter1d(bends_hz, 5) < 2 * tolerance_hz

    def match(degree: int) -> tuple[Legendre, float]:
        fit, _ = ransac(times_s, doppler_hz, degree=degree, tolerance=tolerance_hz)
        trusted = smooth | (np.abs(fit(times_s) - doppler_hz) <= tolerance_hz)
        if trusted.sum() > degree:
            fit = Legendre.fit(times_s[trusted], doppler_hz[trusted], degree, fit.domain)
        return fit, float(np.mean(np.abs(fit(times_s) - doppler_hz) <= tolerance_hz))

    fits = [match(1)]
    while fits[-1][1] < 1 - _WORTH_A_DEGREE and len(fits) < min(_HIGHEST_INDEX, len(times_s) // 4):
        fits.append(match(len(fits) + 1))
    best = max(share for _, share in fits)
    return next(fit for fit in fits if fit[1] >= best - _WORTH_A_DEGREE)
