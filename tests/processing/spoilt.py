"""A travelling target whose every scatterer is known, and what spoils its echo."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from processing import PhaseHistory

from .troubled import C, echo, gaussian

REFERENCE_M = 20_000.0  # so far that the wavefronts are plane


@dataclass
class Flight:
    """Unit scatterers at `places_m`, as cross-range + 1j * range, on a path of these terms."""

    frequencies_hz: np.ndarray
    times_s: np.ndarray
    places_m: np.ndarray
    path: tuple
    rate_rad_s: float
    echo: np.ndarray

    def history(self, snr_db=10, seed=0):
        noise = gaussian(np.random.default_rng(seed), *self.echo.shape)
        samples = self.echo + self.scaled(noise, -snr_db)
        return PhaseHistory(samples, self.frequencies_hz, self.times_s, REFERENCE_M)

    def scaled(self, values, decibels):
        """With a mean power so many decibels above the echo's."""
        return values * np.linalg.norm(self.echo) / np.linalg.norm(values) * 10 ** (decibels / 20)

    def figures(self, image, amplitude=1.0):
        """The median scatterer's error in amplitude, and the worst ghost, both in dB."""
        seen = np.abs(image.pixels) / amplitude
        doppler_hz = 2 * self.frequencies_hz.mean() / C * self.rate_rad_s * self.places_m.real
        range_m = REFERENCE_M + self.path[0] + self.places_m.imag
        rows = np.rint(doppler_hz / np.diff(image.doppler_hz[:2])).astype(int)
        columns = np.abs(image.range_m[:, None] - range_m).argmin(axis=0)
        shifted = (np.arange(len(seen))[:, None] + rows) % len(seen)  # a shift in Doppler is free
        rows = shifted[np.minimum(seen[shifted, columns], 1).sum(axis=1).argmax()]
        occupied = np.zeros(seen.shape, bool)
        occupied[rows, columns] = True
        peaks = ndimage.maximum_filter(seen, 3)[rows, columns]
        ghost = seen[~ndimage.maximum_filter(occupied, 13, mode="wrap")].max()
        return 20 * np.log10(np.median(peaks)), 20 * np.log10(ghost)


def flight(seed=0, pulses=192, cells=96, path=(0, 9, 2.5), points=16, size=0.35, prf_hz=None):
    """A dwell of 0.6 s at 9.5 GHz. The target takes the share `size` of the range window."""
    rng, prf_hz = np.random.default_rng(seed), prf_hz or pulses / 0.6
    f = 9.5e9 + 300e6 * (np.arange(cells) / cells - 0.5)
    t = (np.arange(pulses) - pulses // 2) / prf_hz
    size_m = size * cells * C / (2 * 300e6)
    along = (rng.permutation(points) + 0.5) / points - 0.5
    places_m = size_m * (rng.uniform(-0.5, 0.5, points) + 1j * along)
    rate_rad_s = 1.1 / size_m  # 70 Hz from side to side
    turned = places_m * np.exp(-1j * rate_rad_s * t[:, None])
    ranges_m = turned.imag + np.polynomial.polynomial.polyval(t, path)[:, None]
    samples = echo(f, ranges_m, np.exp(2j * np.pi * rng.random(points)))
    return Flight(f, t, places_m, path, rate_rad_s, samples)


def plus(history, *others):
    return replace(history, samples=history.samples + sum(others))


def carriers(scene, decibels=25, seed=0):
    """Modulated transmitters, each two or more frequency samples wide."""
    rng, (pulses, cells) = np.random.default_rng(seed), scene.echo.shape
    on = np.convolve(np.isin(np.arange(cells), rng.integers(0, cells, 3)), [1, 1], "same") > 0
    return scene.scaled(gaussian(rng, pulses, cells) * on, decibels)


def sweeps(scene, decibels=20, seed=0):
    """Another radar, whose beat passes through the receiver's band in one pulse of five."""
    rng, (pulses, cells) = np.random.default_rng(seed), scene.echo.shape
    k = np.arange(cells) - rng.uniform(0, cells, (pulses, 1))
    passing = np.exp(1j * np.pi * k**2 / 10 + 2j * np.pi * rng.random((pulses, 1))) * (abs(k) < 5)
    return scene.scaled(passing * (rng.random((pulses, 1)) < 0.2), decibels)


def foliage(scene, decibels=15, sway_hz=3, seed=0):
    """Echo at every range, with a Gaussian Doppler spectrum of this RMS width."""
    rng, (pulses, cells) = np.random.default_rng(seed), scene.echo.shape
    doppler_hz = np.fft.fftfreq(4 * pulses, np.diff(scene.times_s[:2])[0])[:, None]
    spectra = gaussian(rng, 4 * pulses, cells) * np.exp(-((doppler_hz / sway_hz) ** 2) / 4)
    return scene.scaled(np.fft.ifft(spectra, axis=0)[:pulses], decibels)


def ground(scene, decibels=25, seed=0):
    pulses, cells = scene.echo.shape
    return scene.scaled(
        np.tile(gaussian(np.random.default_rng(seed), cells), (pulses, 1)), decibels
    )


def with_gaps(history, share=0.4, count=4, seed=0):
    """Without so many stretches of pulses, which together are this share of the dwell."""
    rng, kept = np.random.default_rng(seed), np.ones(history.pulses, bool)
    slot, length = (history.pulses - 2) // count, round(share * history.pulses / count)
    for first in 1 + slot * np.arange(count) + rng.integers(0, slot - length, count):
        kept[first : first + length] = False
    return replace(history, samples=history.samples[kept], times_s=history.times_s[kept])


def error_db(samples, truth):
    return 20 * np.log10(np.linalg.norm(samples - truth) / np.linalg.norm(truth))
