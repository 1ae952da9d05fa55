"""How many scatterers an image resolves. Each counts once at most, however bright it is."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from .._core import Image, PhaseHistory
from .._numerics import TINY, ComplexArray, FloatArray, detection_threshold, noise_floor, power

# The Taylor taper's main lobe: near exp(-(x / width)**2) in amplitude, for x in cells. Its power
# sums to so many cells of its peak, and has fallen to a hundredth at its reach.
_LOBE_WIDTH, _LOBE_CELLS, _LOBE_REACH = 0.98, 1.24, 1.5
_PEAK_LEVEL = 1e-3  # of the strongest: above that taper's sidelobes
# The ripples of a smear still match that lobe to about 0.8, so this power leaves them under half.
_LIKENESS_POWER = 4
# The smear at a range is the echo there that points do not explain. A peak starts to count at the
# first share of itself plus that smear, and counts in full from the second.
_SHARES = 0.3, 0.9
_FAINT = 0.7  # of the median point's power. A fainter peak counts less: it may be a fragment


@dataclass(frozen=True)
class Points:
    """The peaks of an image that have the shape of one point in focus.

    Attributes:
        count: How many. A blurred peak, or one of two that merge, counts as a fraction.
        spread_cells: Their RMS spread in Doppler.
        share: Their part of all the peaks' amplitudes or of the echo's energy, whichever is less.
    """

    count: float = 0.0
    spread_cells: float = 0.0
    share: float = 0.0

    @classmethod
    def of(cls, image: Image, history: PhaseHistory) -> "Points":
        """Measure an image that was made from `history` with the Taylor taper."""
        pixels = image.pixels / (np.abs(image.pixels).max() or 1)
        levels, seconds = power(pixels), float(np.ptp(history.times_s))
        noise = noise_floor(levels)
        down = 1 / (seconds * (image.doppler_hz[1] - image.doppler_hz[0]))  # pixels to a cell
        across = history.range_cell_m / (image.range_m[1] - image.range_m[0])
        cells = max(1, int(levels.size / (down * across)))
        least = max(noise * detection_threshold(cells), _PEAK_LEVEL)
        rows, columns = np.nonzero(levels > least)
        is_peak = _around(levels, rows, columns, 1, 1).max(axis=(1, 2)) == levels[rows, columns]
        if not is_peak.any():
            return cls()
        rows, columns = rows[is_peak], columns[is_peak]

        reach = round(_LOBE_REACH * down), round(_LOBE_REACH * across)
        patches = _around(pixels, rows, columns, *reach)
        lobes = _lobe(patches[:, :, reach[1]], down)[:, :, None]
        lobes = lobes * _lobe(patches[:, reach[0]], across)[:, None]
        norms = power(lobes).sum(axis=(1, 2))
        heights = power((patches * lobes.conj()).sum(axis=(1, 2))) / norms**2
        # The fitted lobe takes up its own part of the noise.
        energies = power(patches).sum(axis=(1, 2)) - noise * (patches[0].size - norms)
        likeness = np.minimum(heights * norms / np.maximum(energies, TINY), 1)

        by_range = (levels.sum(axis=0, dtype=float) - noise * len(levels)) / (down * _LOBE_CELLS)
        in_points = np.bincount(columns, heights * likeness**_LIKENESS_POWER, len(by_range))
        lobe = np.exp(-2 * (np.arange(-reach[1], reach[1] + 1) / (_LOBE_WIDTH * across)) ** 2)
        smear = np.maximum(by_range - ndimage.convolve1d(in_points, lobe, mode="wrap"), 0)
        weights = np.interp(heights / (heights + smear[columns] + TINY), _SHARES, [0, 1]) + TINY
        echo = max(by_range.sum() / (across * _LOBE_CELLS), TINY)
        share = min(np.average(weights, weights=np.sqrt(heights) + TINY), weights @ heights / echo)

        typical = np.quantile(heights, 0.5, weights=weights, method="inverted_cdf")
        weights = weights * np.minimum(heights / (_FAINT * typical + TINY), 1) ** 2 + TINY
        spread = np.sqrt(np.cov(rows / down, aweights=weights, ddof=0))
        return cls(float(weights.sum()), float(spread), float(share))


def _around(
    values: NDArray[Any], rows: NDArray[np.intp], columns: NDArray[np.intp], down: int, across: int
) -> NDArray[Any]:
    """The values so far to each side of each place: [place, row, column]."""
    rows = (rows[:, None] + np.arange(-down, down + 1)) % values.shape[0]
    columns = (columns[:, None] + np.arange(-across, across + 1)) % values.shape[1]
    return values[rows[:, :, None], columns[:, None]]


def _lobe(cuts: ComplexArray, cell_pixels: float) -> ComplexArray:
    """A point's main lobe at the peak of each of `cuts` [peak, pixel], with its phase slope."""
    middle, width = cuts.shape[1] // 2, _LOBE_WIDTH * cell_pixels
    before, top, after = cuts[:, middle - 1 : middle + 2].T
    tilt: FloatArray = np.log((np.abs(after) + TINY) / (np.abs(before) + TINY))
    offsets = np.clip(tilt * width**2 / 4, -0.5, 0.5)
    slopes = np.angle(after * top.conj() + top * before.conj())
    at = np.arange(-middle, middle + 1)
    return np.asarray(np.exp(1j * np.outer(slopes, at) - ((at - offsets[:, None]) / width) ** 2))
