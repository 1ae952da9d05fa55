"""The evidence that an image holds scatterers, and not noise alone."""

import numpy as np
from scipy import fft, ndimage

from .._constants import MIN_PULSES, TRIAL_OVERSAMPLE
from .._core import Dwell, PhaseHistory
from .._numerics import ComplexArray, noise_floor, power, unit_power

# The most evidence that the widest motion search has been seen to make of noise alone.
NOISE_EVIDENCE_NATS = 44.0
_NOISE_PEAKS = 20  # the threshold lets so many cells of noise through, so faint scatterers count
# A receiver's noise may be up to so many times higher in a part of the range window that is at
# least this share of it. Anything higher or narrower counts as an echo.
_NOISE_RISE, _NOISE_RISE_SHARE = 4, 1 / 16


def evidence_nats(history: PhaseHistory) -> float:
    """About the log-likelihood ratio of scatterers in the range-Doppler image to none."""
    if history.angles_rad is None:
        dwell = Dwell.of(history)
        slots = np.rint((dwell.times_s - dwell.times_s[0]) / dwell.interval_s).astype(int)
    else:
        slots = np.arange(history.pulses)
    shape = (int(slots[-1]) + 1, history.samples.shape[1])
    padded = np.zeros([fft.next_fast_len(int(TRIAL_OVERSAMPLE * n)) for n in shape], np.complex64)
    padded[slots, : shape[1]] = samples = unit_power(history.samples)
    pixels = power(fft.fft2(padded, norm="ortho", overwrite_x=True))

    noise, columns = noise_floor(pixels), max(1, int(2 * _NOISE_RISE_SHARE * pixels.shape[1]))
    local = ndimage.median_filter(pixels.mean(axis=0), columns, mode="wrap")
    pixels /= np.clip(local, noise, _NOISE_RISE * noise) if 2 * shape[0] >= MIN_PULSES else noise
    cells = shape[0] * shape[1]
    threshold = np.log(max(cells / _NOISE_PEAKS, _NOISE_PEAKS))
    # Noise alone exceeds a threshold t by exp(-t) on average.
    excess = np.maximum(pixels - threshold, 0).mean(dtype=float) - np.exp(-threshold)
    return float(cells * _independent_share(samples) * excess)


def _independent_share(samples: ComplexArray) -> float:
    """The share of range cells that are independent: less than 1 in a tapered or part-used band."""
    by_frequency = power(samples).mean(axis=0, dtype=float)
    ripple = 1 + 1 / len(samples)  # that of white noise, averaged over so many pulses
    return min(1.0, float(ripple * by_frequency.mean() ** 2 / (np.mean(by_frequency**2) or 1)))
