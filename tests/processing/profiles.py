"""Range profiles of random targets, with their band from bin 0 or centred on zero."""

import numpy as np
from scipy import fft, signal

from processing import PhaseHistory

SPECTRA = ("flat", "hamming", "hann", "part-filled")
TARGETS = {"sparse": (1, 6), "medium": (10, 40), "dense": (300, 600)}


def profiles(spectra, baseband):
    """From [pulse, rising frequency]."""
    return fft.fftshift(fft.ifft(fft.ifftshift(spectra, 1) if baseband else spectra), 1)


def noise(rng, shape):
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)


def random_spectra(rng, target, spectrum, snr_db, moving):
    """A turning target in a band of 4%. `snr_db` is that of a frequency sample."""
    count, pulses = rng.integers(48, 200), rng.choice([32, 64, 128, 256])
    points = rng.integers(*TARGETS[target])
    cells = rng.uniform(-0.5, 0.5, points) * count * rng.uniform(0.15, 0.6)
    doppler = rng.uniform(-0.5, 0.5, points) * rng.uniform(0.1, 0.6)  # in turns a pulse
    pulse, band = np.arange(pulses) - pulses / 2, np.arange(count) / count - 0.5
    echo = np.exp(2j * np.pi * np.outer(pulse, doppler)) * noise(rng, points)
    echo = echo @ np.exp(-2j * np.pi * np.outer(cells, band))
    if moving:
        walk = rng.uniform(-0.1, 0.1) * pulse + rng.uniform(-1, 1) * 1e-4 * pulse**2  # in cells
        echo *= np.exp(-2j * np.pi * np.outer(walk, 25 + band))
    echo = echo / np.sqrt(np.mean(abs(echo) ** 2)) + noise(rng, echo.shape) * 10 ** (-snr_db / 20)
    if spectrum == "part-filled":
        return echo * (abs(band) < rng.uniform(0.25, 0.45))
    return echo if spectrum == "flat" else echo * signal.get_window(spectrum, count)


def blocks_of(rows, size=32):
    """Profiles as `choose_band` takes them."""
    frequencies_hz, times_s = 10e9 + 1e6 * np.arange(rows.shape[1]), np.arange(len(rows)) / 100
    history = PhaseHistory(fft.fft(fft.ifftshift(rows, 1)), frequencies_hz, times_s)
    return [history.select(slice(start, start + size)) for start in range(0, len(rows), size)]
