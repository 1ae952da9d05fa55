"""Where in an image the target lies."""

import math

import numpy as np
from numpy.typing import NDArray

from processing import Image

Floats = NDArray[np.floating]
_NEVER_STRAY = 0.1
_LEAST_PIXELS_A_SIDE = 48


def fills_doppler(image: Image) -> bool:
    """Whether the echo takes the whole Doppler span, as it does where the pulses are too few."""
    rows, _ = target_box(relative_power(image.pixels)[0])
    return len(image.doppler_hz[rows]) == len(image.doppler_hz) > 2 * _LEAST_PIXELS_A_SIDE


def relative_power(pixels: NDArray[np.complexfloating]) -> tuple[Floats, float]:
    """Power over that of the peak, and the peak in dB."""
    magnitude = np.abs(pixels)
    peak = max(float(magnitude.max()), float(np.finfo(np.float32).tiny))
    magnitude /= peak
    return np.square(magnitude, out=magnitude), 20 * math.log10(peak)


def target_box(power: Floats) -> tuple[slice, slice]:
    """The rows and columns that stand clear of noise and of the sidelobes of a peak of 1."""
    threshold = max(noise_power(power) * (math.log(power.size) + 3), 10**-3.2)
    rows, columns = np.nonzero(power > threshold)
    if not len(rows):
        return slice(None), slice(None)
    bright = power[rows, columns]
    body = _near_the_bulk(rows, bright) & _near_the_bulk(columns, bright) | (bright > _NEVER_STRAY)
    excess = np.log(bright[body] / threshold)
    return _stretch(rows[body], excess), _stretch(columns[body], excess)


def noise_power(power: Floats) -> float:
    """The mean of exponentially distributed noise, from the median of a sample of the pixels."""
    sample = power[:: 1 + len(power) // 256, :: 1 + power.shape[1] // 256]
    return max(float(np.median(sample)) / math.log(2), 1e-12)


def _near_the_bulk(places: NDArray[np.intp], power: Floats) -> NDArray[np.bool_]:
    """False for a spur, or a wall, that lies well away from most of the echo."""
    first, last = _ends(places, power, 0.03)
    return np.abs(places - (first + last) / 2) <= 1.5 * (last - first) + _LEAST_PIXELS_A_SIDE / 2


def _stretch(places: NDArray[np.intp], weights: Floats) -> slice:
    """Where all but a few of the pixels lie, with a margin."""
    first, last = _ends(places, weights, 0.002)
    margin = max(0.15 * (last - first), (_LEAST_PIXELS_A_SIDE - (last - first)) / 2)
    return slice(max(round(first - margin), 0), round(last + margin) + 1)


def _ends(places: NDArray[np.intp], weights: Floats, share: float) -> NDArray[np.intp]:
    """The places with `share` of the weight before the first, and as much after the last."""
    total = np.cumsum(np.bincount(places, weights))
    return np.searchsorted(total, [share * total[-1], (1 - share) * total[-1]])
