"""Still targets given in resolution cells, whose range-Doppler image is known exactly."""

import numpy as np
from scipy import fft, ndimage

from processing import PhaseHistory, focus

from .rotating import C, noise

CELL_M, REFERENCE_M, PRF_HZ = 1.0, 2000.0, 400.0
# Doppler and range in cells, each in a row and a column of its own.
POINTS = np.array(
    [(-19.3, -8.2), (-9.6, 14.4), (0.4, -20.7), (8.2, 2.3), (17.7, 21.5), (24.1, -14.6)]
)


def still(points=POINTS, amplitudes=1.0, *, pulses=128, cells=128, snr_db=50.0, seed=0, **options):
    """`snr_db` is that of a point of amplitude 1 in the image, without a taper."""
    doppler, ranges = np.transpose(points)
    slow = np.exp(2j * np.pi * np.outer(np.arange(pulses) / pulses - 0.5, doppler))
    fast = np.exp(-2j * np.pi * np.outer(ranges, np.arange(cells) / cells - 0.5))
    phases = np.exp(2j * np.pi * np.random.default_rng(seed).random(len(ranges)))
    samples = (slow * amplitudes * phases) @ fast
    samples += noise(samples.shape, seed) * np.sqrt(samples.size * 10 ** (-snr_db / 10))
    # So high a carrier that no point walks in range.
    frequencies_hz = 300e9 + (np.arange(cells) - cells // 2) * C / (2 * CELL_M * cells)
    times_s = np.arange(pulses) / PRF_HZ
    return PhaseHistory(samples, frequencies_hz, times_s, REFERENCE_M, **options)


def plain(history, **options):
    """The result of the Fourier transforms alone."""
    return focus(
        history, **{"align": "none", "autofocus": "none", "former": "range-doppler"} | options
    )


def peak_ranges_m(image, down_db=10):
    """Of the image's distinct peaks, from the reference range."""
    top = abs(image.pixels).max(axis=0)
    peaks = (top == ndimage.maximum_filter1d(top, 5)) & (top > top.max() * 10 ** (-down_db / 20))
    return image.range_m[peaks] - REFERENCE_M


def in_cell(values, cell, cells=128):
    """Samples of an echo at one range whose amplitude at each pulse is `values`."""
    return np.outer(values, np.exp(-2j * np.pi * cell * (fft.fftshift(fft.fftfreq(cells)))))
