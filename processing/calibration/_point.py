"""Quality figures of a point target's range response: width, PSLR, ISLR and SNR."""

import math
from dataclasses import dataclass

import numpy as np

from .._core import PhaseHistory, range_profiles, round_trip_s
from .._numerics import FloatArray, Window, power, taper
from ._echo import noise_of_mean, ratio_db
from ._gating import mean_pulse

_OVERSAMPLE = 32


@dataclass(frozen=True)
class PointResponse:
    """Quality figures of the range response of a point target, from the mean of the pulses.

    Attributes:
        range_m: The range of the main lobe's centre.
        peak_db: The peak power; in dBsm for a corrected history.
        width_m: The main lobe's width between its half-power points.
        peak_sidelobe_db: PSLR: the highest level outside the first nulls, relative to the peak.
        integrated_sidelobe_db: ISLR: the energy outside the first nulls, relative to that inside.
        snr_db: The signal-to-noise ratio of the peak. NaN for a single pulse.
        phase_jitter_deg: The rms pulse-to-pulse change of the peak's phase, divided by sqrt(2).
            NaN for a single pulse.
    """

    range_m: float
    peak_db: float
    width_m: float
    peak_sidelobe_db: float
    integrated_sidelobe_db: float
    snr_db: float
    phase_jitter_deg: float


def point_response(history: PhaseHistory, window: Window = "taylor") -> PointResponse:
    """Measure the range response of the strongest echo.

    Args:
        history: The echoes of a stationary point target. Everything else in the range window
            counts as its sidelobes.
        window: The window applied across the band.

    Returns:
        The figures of the response.

    Raises:
        ValueError: The mean of the pulses is zero, or the window is unknown.
    """
    mean, ranges_m = range_profiles(mean_pulse(history), window=window, oversample=_OVERSAMPLE)
    level = power(mean[0].astype(complex))
    if not level.any():
        raise ValueError("the history holds no echo to measure")
    step_m, peak = ranges_m[1] - ranges_m[0], level.argmax()
    around = np.roll(level, -peak)
    sides = around[: len(level) // 2], np.roll(around[::-1], 1)[: len(level) // 2]
    half_widths, nulls = zip(*map(_lobe_edge, sides), strict=True)
    outside = around[nulls[0] : len(level) - nulls[1] + 1]
    range_m = float(ranges_m[peak] + step_m * (half_widths[0] - half_widths[1]) / 2)

    snr_db = jitter_deg = math.nan
    if history.pulses > 1:
        profiles, _ = range_profiles(history, window=window, oversample=1)
        snr_db = ratio_db(level[peak], noise_of_mean(profiles))
        turns = history.frequencies_hz * round_trip_s(range_m - history.reference_range_m)
        matched = taper(window, history.frequencies_hz) * np.exp(2j * np.pi * turns)
        peaks = history.samples @ matched
        steps_deg = np.angle(peaks[1:] * peaks[:-1].conj(), deg=True)
        jitter_deg = math.sqrt(np.mean(steps_deg**2) / 2)
    return PointResponse(
        range_m=range_m,
        peak_db=10 * math.log10(level[peak]),
        width_m=float(step_m * sum(half_widths)),
        peak_sidelobe_db=ratio_db(outside.max(), level[peak]),
        integrated_sidelobe_db=ratio_db(outside.sum(), level.sum() - outside.sum()),
        snr_db=snr_db,
        phase_jitter_deg=jitter_deg,
    )


def _lobe_edge(side: FloatArray) -> tuple[float, int]:
    """For one side of a peak at index 0, the indices of half power and of the first null."""
    last = len(side) - 1
    below = int(next(iter(np.flatnonzero(side < side[0] / 2)), last))
    null = below + next(iter(np.flatnonzero(np.diff(side[below:]) > 0)), last - below)
    return float(np.interp(side[0] / 2, side[[below, below - 1]], [below, below - 1])), int(null)
