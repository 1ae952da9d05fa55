"""Images from parts of the aperture, on the pixels of the whole one.

A scatterer in focus stays in its place in every look, and is wider there than in the whole image.
One whose Doppler drifts moves from look to look, and is narrower in each. That holds however the
Doppler drifts, so these measures need no model of the error.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from .._constants import GUARD_CELLS
from .._numerics import TINY, ComplexArray, FloatArray, detection_threshold, phasor, power
from ._levels import Levels

# Gaussian windows, as (centre, width) in standard deviations of the tapered aperture. The middle
# one makes a point 2.6 times as wide. The outer two overlap little.
_WINDOWS = np.array([(0, 0.58), (-1.3, 0.7), (1.3, 0.7)])
_FAINTEST = 0.002  # of the peak's power, -27 dB: the skirts of a blur, but not a taper's sidelobes
_NOISE_MARGIN = 3  # times the noise is taken off each pixel, which empties 19 in 20 of noise alone
_PATCH_CELLS = 3  # along Doppler: a mean over so many shows a smear that is near the noise
_PATCH_LOOKS = 2  # that are independent in such a mean, under a taper
_FLASH_RATIO = 4  # 6 dB: a part that is so much brighter in one look flashes, and need not stay put


@dataclass(frozen=True, eq=False)
class Looks:
    """Powers above the noise, over the image's peak: [Doppler, range cell], about the echo.

    `parts` numbers the separate patches of echo from 1, and is 0 between them.
    """

    whole: FloatArray
    middle: FloatArray
    early: FloatArray
    late: FloatArray
    parts: NDArray[np.int32]

    @classmethod
    def of(cls, pixels: ComplexArray, levels: Levels, cell_pixels: FloatArray) -> "Looks":
        """From an image and its levels. A resolution cell is `cell_pixels` long on each axis."""
        step = max(int(cell_pixels[1]), 1)
        coarse = levels.power[:, ::step]
        seen = coarse >= min(max(levels.threshold, _FAINTEST), coarse.max())
        first, last = np.flatnonzero(seen.any(axis=1))[[0, -1]]
        margin = round(GUARD_CELLS * cell_pixels[0])
        count = min(fft.next_fast_len(last - first + 2 * margin), len(coarse))
        rows = np.clip((first + last - count) // 2, 0, len(coarse) - count) + np.arange(count)
        chip = np.ix_(rows, step * np.flatnonzero(ndimage.binary_dilation(seen.any(axis=0))))
        parts = _patches(levels.power[chip], levels.noise, cell_pixels[0])

        lines = pixels[chip] * (np.sqrt(levels.power[chip].max()) / np.abs(pixels[chip]).max())
        spectrum = fft.ifft(lines, axis=0)
        weights = power(spectrum).sum(axis=1)
        turns = fft.fftfreq(len(weights))  # near the antenna, the aperture is not about zero
        turns = (turns - np.angle(weights @ phasor(turns)) / (2 * np.pi) + 0.5) % 1 - 0.5
        along = turns / (np.sqrt(np.average(turns**2, weights=weights)) or 1)
        windows = np.exp(-(((along - _WINDOWS[:, :1]) / _WINDOWS[:, 1:]) ** 2) / 2, dtype="f4")
        images = [lines, *fft.fft(spectrum * windows[..., None], axis=1)]
        noises = levels.noise * np.r_[1, windows**2 @ weights / weights.sum()]
        whole, middle, early, late = (
            np.maximum(power(image) - _NOISE_MARGIN * float(noise), 0) * (parts > 0)
            for image, noise in zip(images, noises, strict=True)
        )
        return cls(whole, middle, early, late, parts)

    def shortening_nats(self) -> float:
        """How much lower the entropy along Doppler is in the middle look, at a typical range.

        It is -1 for points in focus, and rises to 0 for a wide field of speckle.
        """
        (whole, energies), (middle, others) = _entropies(self.whole), _entropies(self.middle)
        return float(np.average(whole - middle, weights=(energies * others) ** 0.25 + TINY))

    def moved_share(self, overlap: float, level: float) -> float:
        """The share of the energy in parts whose early and late images `overlap` by less.

        The overlap is the correlation of their amplitudes: 1 for a point, pi / 4 for speckle. Only
        parts that reach this `level` of the peak's power count.
        """
        whole, early, late, both = (
            np.bincount(self.parts.ravel(), each.ravel())
            for each in (self.whole, self.early, self.late, np.sqrt(self.early * self.late))
        )
        steady = np.maximum(early, late) < _FLASH_RATIO * np.minimum(early, late)
        bright = np.bincount(self.parts[self.whole > level], minlength=len(whole)) > 0
        moved = steady & bright & (both < overlap * np.sqrt(early * late))
        return float(whole[moved].sum() / (whole.sum() + TINY))


def _patches(levels: FloatArray, noise: float, cell_pixels: float) -> NDArray[np.int32]:
    """Number the connected patches of echo. Each holds a detection, which noise would not."""
    size = round(_PATCH_CELLS * cell_pixels) | 1
    mean = ndimage.uniform_filter1d(levels, size, 0)
    echo = mean >= min(_NOISE_MARGIN * noise + _FAINTEST * mean.max(), mean.max())
    parts, count = ndimage.label(ndimage.maximum_filter1d(echo, 2 * size + 1, 0))
    detected = mean >= min(noise * detection_threshold(levels.size, _PATCH_LOOKS), mean.max())
    return parts * (np.bincount(parts[detected], minlength=count + 1) > 0)[parts]


def _entropies(levels: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Each range cell's entropy along Doppler, and its energy."""
    energies = levels.sum(axis=0, dtype=float)
    logs = np.vecdot(levels.T, np.log(levels + TINY).T)
    return np.log(energies + TINY) - logs / (energies + TINY), energies
