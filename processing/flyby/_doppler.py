"""The Doppler history (Song 3.1.2 and 3.1.4). Times count from mid-dwell."""

import numpy as np
from numpy.polynomial import Legendre
from scipy import fft, ndimage

from .._constants import FALSE_ALARM_RATE, POINTS_PER_COEFFICIENT
from .._core import Dwell, PhaseHistory, workers
from .._numerics import TINY, FloatArray, excess_power, relative_power, unwrap_turns
from ._ransac import ransac
from ._tracking import BLOCK_PULSES

TOLERANCE_HZ = 5.0  # a centroid this near the Doppler polynomial matches it
_SMOOTHING = 3  # a block or a range cell is judged together with its two neighbours
_MAX_INDEX = 16  # the highest degree: it follows about four cycles of buffeting in a dwell
_DEGREE_GAIN = 0.05  # a higher degree must match this share more of the centroids


def doppler_centroid(
    history: PhaseHistory, *, pulses: int = BLOCK_PULSES
) -> tuple[FloatArray, FloatArray]:
    """Estimate the Doppler centroid of each block of pulses.

    It is the phase of the average cross-correlation coefficient (ACCC) of neighbouring pulses,
    with each range cell weighted by its share of echo. Blocks without a pair are left out.

    Args:
        history: The echoes.
        pulses: How many pairs of pulses make a block.

    Returns:
        Each block's time in seconds from mid-dwell, and its Doppler in hertz, within half a PRF
        of zero. Both have shape (blocks,).

    Raises:
        ValueError: The history is shorter than one block.
    """
    dwell, blocks = Dwell.of(history), (history.pulses - 1) // pulses
    if not blocks:
        raise ValueError(f"blocks of {pulses} pairs do not fit into {history.pulses} pulses")
    samples = history.samples[: blocks * pulses + 1]
    profiles = fft.ifft(
        samples / (np.abs(samples[::pulses]).max() or 1), workers=workers(samples.size)
    )
    power = relative_power(profiles[1:]).reshape(blocks, pulses, -1).mean(axis=1)
    power = ndimage.uniform_filter(power, _SMOOTHING, mode=("nearest", "wrap"))
    # Every cell keeps some weight, or in a faint block the false alarms would take it all.
    weights = excess_power(power, pulses * _SMOOTHING**2) / (power + TINY) + FALSE_ALARM_RATE

    times_s = dwell.times_s[: len(samples)]
    paired = dwell.consecutive[: blocks * pulses].reshape(blocks, pulses)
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
    return trend_hz + prf_hz * unwrap_turns((centroid_hz - trend_hz) / prf_hz)


def resolve_ambiguity(
    history: PhaseHistory, times_s: FloatArray, centroid_hz: FloatArray, trajectory: Legendre
) -> FloatArray:
    """Add to the centroids the whole PRFs that the range trajectory implies.

    Args:
        history: The echoes.
        times_s: From `doppler_centroid`, in seconds from mid-dwell, shape (blocks,).
        centroid_hz: From `doppler_centroid`, of the same shape.
        trajectory: From `range_trajectory`: range in metres as a function of time.

    Returns:
        The absolute Doppler in hertz, shape (blocks,).
    """
    prf_hz = 1 / Dwell.of(history).interval_s
    doppler_hz = unwrap_doppler(times_s, centroid_hz, prf_hz)
    implied_hz = -2 / history.wavelength_m * trajectory.deriv()(times_s)
    return doppler_hz + prf_hz * np.rint(np.median(implied_hz - doppler_hz) / prf_hz)


def motion_index(
    times_s: FloatArray, doppler_hz: FloatArray, *, tolerance_hz: float = TOLERANCE_HZ
) -> tuple[Legendre, float]:
    """Fit the Doppler polynomial (eq. 11) of the least degree that matches: the motion index.

    Args:
        times_s: Seconds from mid-dwell, shape (blocks,).
        doppler_hz: The absolute Doppler, of the same shape.
        tolerance_hz: A value this near the polynomial matches it.

    Returns:
        Doppler in hertz as a function of time, and the share of the values that match it.

    Raises:
        ValueError: There are fewer than two values.
    """
    # Where the degree is too low, RANSAC may call a whole end of the history outliers. Values on a
    # smooth stretch are no outliers, so they always count.
    bends_hz = np.pad(np.abs(np.diff(doppler_hz, 2)), 1)
    smooth = ndimage.maximum_filter1d(bends_hz, _SMOOTHING) < 2 * tolerance_hz

    def match(degree: int) -> tuple[Legendre, float]:
        fit, _ = ransac(times_s, doppler_hz, degree=degree, tolerance=tolerance_hz)
        trusted = smooth | (np.abs(fit(times_s) - doppler_hz) <= tolerance_hz)
        if trusted.sum() > degree:
            fit = Legendre.fit(times_s[trusted], doppler_hz[trusted], degree, fit.domain)
        return fit, float(np.mean(np.abs(fit(times_s) - doppler_hz) <= tolerance_hz))

    fits, most = [match(1)], min(_MAX_INDEX, len(times_s) // POINTS_PER_COEFFICIENT)
    while fits[-1][1] < 1 - _DEGREE_GAIN and len(fits) < most:
        fits.append(match(len(fits) + 1))
    best = max(share for _, share in fits)
    return next(fit for fit in fits if fit[1] >= best - _DEGREE_GAIN)
