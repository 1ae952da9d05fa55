"""Measures of focus that need no knowledge of the target, on cutouts about its brightest peaks.

A cutout's spectrum is the phase history of that part of the target alone. Its two axes are the
aperture and the band, so it can be split into halves, or refocused, by itself.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from .._constants import PROFILE_OVERSAMPLE, TRIAL_OVERSAMPLE
from .._numerics import TINY, ComplexArray, FloatArray, phasor, power

_TRIAL_RAD = np.array([0.5, 1, 2, 4])  # the RMS phase errors that refocusing tries, of either sign


@dataclass(frozen=True, eq=False)
class Cutouts:
    """`spectra` is [cutout, aperture, band], each centred, in units of a pixel's noise.

    Axis 0 is the aperture, or cross-range, and axis 1 is the band, or range.
    """

    spectra: ComplexArray

    @classmethod
    def about_peaks(
        cls,
        pixels: ComplexArray,
        cell_pixels: FloatArray,
        cells: FloatArray,
        least: float,
        most: int,
    ) -> "Cutouts":
        """Of so many `cells` along each axis, about at most `most` peaks of power `least` or more.

        A cell is `cell_pixels` long on each axis. With no cells on one axis, the cutouts are lines.
        """
        sizes = np.clip(np.rint(cells * cell_pixels), 1, pixels.shape).astype(int)
        levels = power(pixels)
        places = np.argwhere(levels >= min(least, levels.max()))
        neighbours = (places[:, None] + np.argwhere(np.ones((3, 3))) - 1) % pixels.shape
        highest = levels[neighbours[..., 0], neighbours[..., 1]].max(axis=1)
        levels = np.where(levels[places[:, 0], places[:, 1]] == highest, highest, 0)
        apart = np.maximum(sizes / 3 * (sizes.min() > 1), cell_pixels)
        parts: list[ComplexArray] = []
        while len(parts) < most and levels.any():
            peak = places[levels.argmax()]
            around = (at + np.arange(n) - n // 2 for at, n in zip(peak, sizes, strict=True))
            rows, columns = map(np.mod, around, pixels.shape)
            parts.append(pixels[np.ix_(rows, columns)])
            levels[(np.abs(places - peak) <= apart).all(axis=1)] = 0
        spectra = np.array(parts)
        for size, per_cell in zip(sizes, cell_pixels, strict=True):
            spectra = (
                _to_spectrum(spectra.swapaxes(1, 2), per_cell)
                if size > 1
                else spectra.swapaxes(1, 2)
            )
        return cls(spectra)

    @property
    def energies(self) -> FloatArray:
        """Of each cutout's echo."""
        noise = np.prod([np.mean(_fade(count) ** 2) for count in self.spectra.shape[1:]])
        return np.maximum(power(self.spectra).sum(axis=(1, 2), dtype=float) - noise, TINY)

    @property
    def likeness(self) -> FloatArray:
        """Each cutout's contrast over that of one ideal point. Speckle stays far below 1."""
        ideal = np.sqrt(power(self.spectra).mean(axis=0, keepdims=True))
        images, point = _image(self.spectra), _image(ideal)
        contrasts = np.sum(images**2, axis=(1, 2)) / np.sum(images, axis=(1, 2)) ** 2
        return contrasts / (np.sum(point**2) / np.sum(point) ** 2)

    def widths(self, axis: int) -> FloatArray:
        """Each peak's width at half power, over that of an ideal point with the same spectrum."""
        ideal = np.sqrt(power(self.spectra).sum(axis=(0, 2 - axis)))
        cuts = fft.fftshift(np.vstack([ideal, self.spectra.sum(axis=2 - axis)]), 1)
        levels = power(fft.ifft(cuts, 2 * PROFILE_OVERSAMPLE * cuts.shape[1]))
        below = 2 * levels < levels[:, :1]
        widths = np.maximum(below.argmax(axis=1) + below[:, ::-1].argmax(axis=1), 1)
        return widths[1:] / widths[0]

    def agreement(self, axis: int) -> float:
        """The correlation of the powers of the images from the two halves of the aperture or band.

        It is 1 for separate points in focus, and 1/2 for speckle. A defocus moves the two images
        apart, which takes it towards 0.
        """
        first = self._coordinate(axis) < 0
        one, other = (_image(self.spectra * half) - 0.5 for half in (first, ~first))
        mean_squares = np.sum(one**2 + other**2, axis=(1, 2)) / 2
        return float(
            np.average(np.sum(one * other, axis=(1, 2)) / mean_squares, 0, mean_squares**0.5)
        )

    def refocus_nats(self, orders: list[tuple[int, int]], *, common: bool = False) -> FloatArray:
        """The contrast that each cutout gains from a better focus.

        For each pair of `orders` in turn, in aperture and band, the best phase of that shape is
        applied: each cutout's own, or one that is `common` to all.
        """
        u, v, spectra = self._coordinate(0), self._coordinate(1), self.spectra
        before, each = np.sum(_image(spectra) ** 2, axis=(1, 2)), np.arange(len(spectra))
        turns = np.r_[0, _TRIAL_RAD, -_TRIAL_RAD] / (2 * np.pi) / (2 if common else 1)
        for across, along in orders:
            shape = _hermite(across, u) * _hermite(along, v)
            trials = spectra * phasor(np.multiply.outer(turns, shape))[:, None]
            gains = np.log(np.sum(_image(trials) ** 2, axis=(2, 3)) / before)
            best = (gains @ self.energies if common else gains).argmax(axis=0)
            spectra = trials[best, each]
        return gains[best, each]

    def _coordinate(self, axis: int) -> FloatArray:
        """Along the aperture or the band, from its centre, in standard deviations."""
        bins = fft.fftfreq(self.spectra.shape[1 + axis])
        spread = np.average(bins**2, weights=power(self.spectra).sum(axis=(0, 2 - axis))) ** 0.5
        return np.expand_dims(bins / (spread or 1), 1 - axis)


def _to_spectrum(parts: ComplexArray, cell_pixels: float) -> ComplexArray:
    """Transform the last axis, whose ends are faded, onto the bins that a trial image needs."""
    count = parts.shape[-1]
    offsets = (np.arange(count) - count // 2) / count
    parts = parts * _fade(count)
    if cell_pixels >= TRIAL_OVERSAMPLE:  # near the antenna, each place has its own centre
        steps = np.angle(np.vecdot(parts[..., :-1], parts[..., 1:]).sum(axis=1)) / (2 * np.pi)
        parts = parts * phasor(-np.outer(steps, offsets * count))[:, None]
    bins = max(round(TRIAL_OVERSAMPLE * count / cell_pixels), 2)
    numbers = fft.fftfreq(bins, 1 / bins)
    return parts @ (phasor(-np.outer(offsets, numbers)) * (2 * np.abs(numbers) < count) / count)


def _fade(count: int) -> FloatArray:
    """A window that is flat over its middle two thirds."""
    offsets = (np.arange(count, dtype=np.float32) - count // 2) / count
    return np.minimum(2 * np.cos(np.pi * offsets), 1) ** 2


def _image(spectra: ComplexArray) -> FloatArray:
    return power(fft.ifft2(spectra, norm="forward")).astype(float)


def _hermite(order: int, values: FloatArray) -> FloatArray:
    """The polynomial of this order that moves no peak, and is 1 RMS over a Gaussian spectrum."""
    polynomial = np.polynomial.HermiteE.basis(order)(values)
    return polynomial / np.prod(np.arange(1, order + 1)) ** 0.5
