"""Detection against the floor of a pixel's own row and column.

Interference and lost samples spread energy along whole rows and columns of an image, and a target
that is out of focus does so along its columns. A scatterer in focus stands above both.
"""

import numpy as np
from scipy import fft, ndimage

from .._constants import GUARD_CELLS, HALF_STARTS
from .._core import Axis, Dwell, PhaseHistory, frequency_weights, to_doppler, to_range
from .._numerics import TINY, FloatArray, detection_threshold, line_noise_floor, power, unit_power
from ._extent import Box, Extent, coarse_image

_FAINTEST = 1e-3  # of the peak's power: the ghosts of what is fainter lie below the sidelobes


def local_floor(pixels: FloatArray) -> FloatArray:
    """For each pixel of an image of power, the higher of the floors of its row and its column."""
    rows, columns = line_noise_floor(pixels), line_noise_floor(pixels.T).T
    return np.maximum(np.maximum(rows, columns), TINY)


def locate_scatterers(history: PhaseHistory) -> Box:
    """Where peaks stand above their local floor; the box may cross an edge of either axis."""
    pixels = coarse_image(history)
    return _box(history, pixels, local_floor(pixels))


def locate_at_rest(history: PhaseHistory) -> tuple[Box, float]:
    """The same, without echo that moves through the image; and the level of that about the peaks.

    A scatterer in focus is as strong in one part of the dwell as in another, and a smear is not.
    The level is a power, over that of the strongest peak.
    """
    dwell = Dwell.of(history)
    doppler = Axis(1 / dwell.interval_s, fft.next_fast_len(dwell.slots), 0)
    ranges = Axis(history.range_window_m, fft.next_fast_len(len(history.frequencies_hz)), 0)
    profiles = to_range(unit_power(history.samples) * frequency_weights(history, "hann"), ranges)
    along = (dwell.times_s - dwell.times_s[0]) / dwell.seconds

    def image(start: float, length: float) -> FloatArray:
        weights = np.sin(np.pi * np.clip((along - start) / length, 0, 1)).astype(np.float32) ** 2
        weights /= weights[profiles.any(axis=1)].sum() or 1
        return power(to_doppler(profiles * weights[:, None], dwell.times_s, doppler))

    pixels = image(0, 1)
    # A half shows its part of a smear at four times the power that the whole does.
    halves = [
        ndimage.uniform_filter(image(start, 0.5), (GUARD_CELLS + 1, 3), mode="wrap") / 4
        for start in HALF_STARTS
    ]
    floor = np.maximum(np.ptp(halves, axis=0), local_floor(pixels))
    peaks = pixels > floor * detection_threshold(pixels.size)
    level = float(np.median(floor[peaks]) / pixels.max()) if peaks.any() else 1.0
    return _box(history, pixels, floor), level


def _box(history: PhaseHistory, pixels: FloatArray, floor: FloatArray) -> Box:
    least = np.maximum(floor * detection_threshold(pixels.size), _FAINTEST * pixels.max())
    peaks = pixels * (pixels > least)
    doppler_hz = Extent.of(peaks.sum(axis=1), 1 / Dwell.of(history).interval_s, circular=True)
    range_m = Extent.of(peaks.sum(axis=0), history.range_window_m, circular=history.range_wraps)
    return Box(doppler_hz, range_m, bool(peaks.any()))
