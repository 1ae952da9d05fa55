"""Trial motions of a faint target, judged on the few range cells that would hold it.

A path is the coefficients of t, t^2, t^3 and t^4 in metres, so arrays of paths end in an axis of 4.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import polynomial
from numpy.typing import NDArray
from scipy import fft, ndimage

from .._arrays import ComplexArray, FloatArray, phasor, power
from .._detection import noise_power
from .._track import Aperture

Indices = NDArray[np.intp]

ORDER = 4
# A profile is sampled so finely that the nearest sample serves; a line is every second sample.
_FINE = 4
# Samples are limited to this many times the noise's power, so no spike of clutter can lead.
_LIMIT = 9
_DOPPLER_OVERSAMPLE = 1.5
# The sum of two neighbouring pixels counts from this many times the noise's power.
_THRESHOLD = 3.0
# Scatterers come in groups: a line is the likelier for bright ones within so many lines.
_GROUP_LINES = 25


@dataclass(frozen=True, eq=False)
class Lines:
    """Range profiles in units of the noise, through which a path draws one line for each range.

    Attributes:
        profiles: [pulse, fine cell], twice round the window.
        terms: [pulse, order], the powers of time.
        shifts: [order, pulse], fine cells for one unit of each coefficient.
        turns: The same for the carrier, which the speed leaves alone.
    """

    aperture: Aperture
    profiles: ComplexArray
    terms: FloatArray
    shifts: FloatArray
    turns: FloatArray

    @classmethod
    def of(cls, aperture: Aperture, origin_s: float) -> Lines:
        size = _FINE * aperture.cells
        profiles = fft.ifft(aperture.samples, size, norm="ortho")
        profiles *= phasor(-np.arange(size) * (aperture.cells // 2) / size)
        levels = power(profiles)
        profiles /= np.sqrt(np.maximum(noise_power(levels), levels / _LIMIT))

        powers = polynomial.polyvander(aperture.times_s - origin_s, ORDER)
        terms = powers[:, 1:]
        speeds = powers[:, :-1] * [0, 2, 3, 4]
        shifts = (terms + aperture.lead_s * speeds).T * _FINE / aperture.cell_m
        turns = (terms * [0, 1, 1, 1]).T / aperture.turn_m
        return cls(aperture, np.tile(profiles, 2), terms, shifts, turns)

    def modes(self, pulses: slice) -> FloatArray:
        """Four paths that these pulses tell apart independently, and only just.

        The first walks a quarter of a cell, and the others turn the carrier one radian, RMS.
        """
        terms = self.terms[pulses]
        root = np.linalg.qr((terms - terms.mean(axis=0)) / len(terms) ** 0.5, mode="r")
        radian_m = self.aperture.turn_m / (2 * np.pi)
        return (np.linalg.inv(root) * [self.aperture.cell_m / 4, *[radian_m] * 3]).T

    def energies(self, paths: FloatArray, pulses: slice) -> FloatArray:
        """[path, line]: the power along each line, in standard deviations above the noise's."""
        levels = power(self.profiles[pulses, ::2])
        levels = (levels - levels.mean()) * len(levels) ** -0.5
        turned = sliding_window_view(levels, levels.shape[1] // 2, axis=1)
        rows = np.arange(len(levels))
        return np.array([turned[rows, at].sum(axis=0) for at in self._starts(paths, pulses) // 2])

    def survey(self, path: FloatArray, pulses: slice) -> FloatArray:
        """The brightness of every line of one path."""
        turned = sliding_window_view(self.profiles[pulses], self.profiles.shape[1] // 2, axis=1)
        rows = turned[np.arange(len(turned)), self._starts(path, pulses), ::2]
        return self._brightness(rows.T, self.carrier(path, pulses), pulses)

    def carrier(self, paths: FloatArray, pulses: slice) -> ComplexArray:
        """[..., pulse]: what takes each path's phase out."""
        return phasor(paths @ self.turns[:, pulses])

    def score(
        self, paths: FloatArray, lines: Indices, pulses: slice, carriers: ComplexArray | None = None
    ) -> FloatArray:
        """The brightness of these lines: along several paths, or one with several `carriers`."""
        profiles = self.profiles[pulses]
        at = self._starts(paths, pulses)[..., None, :] + 2 * lines[:, None]
        rows = profiles[np.arange(len(profiles)), at]
        own = self.carrier(paths, pulses)
        factors = own if carriers is None else own * carriers
        return self._brightness(rows, factors[..., None, :], pulses).sum(axis=-1)

    def _starts(self, paths: FloatArray, pulses: slice) -> Indices:
        return np.rint(paths @ self.shifts[:, pulses]).astype(np.intp) % (
            self.profiles.shape[1] // 2
        )

    def _brightness(self, rows: ComplexArray, factors: ComplexArray, pulses: slice) -> FloatArray:
        """Of each row's spectrum. Pixels count in pairs, which suits a target not quite sharp."""
        slots = self.aperture.slots[pulses] - self.aperture.slots[pulses][0]
        bins = fft.next_fast_len(int(_DOPPLER_OVERSAMPLE * (slots[-1] + 1)), real=True)
        shape = np.broadcast_shapes(rows.shape, factors.shape)[:-1]
        padded = np.zeros((*shape, bins), np.complex64)
        scaled = factors * len(slots) ** -0.5
        if slots[-1] < len(slots):
            np.multiply(rows, scaled, out=padded[..., : len(slots)])
        else:
            padded[..., slots] = rows * scaled
        pixels = np.abs(fft.fft(padded, overwrite_x=True)).ravel()
        pixels *= pixels
        pairs = pixels - np.float32(_THRESHOLD)
        pairs[:-1] += pixels[1:]
        pairs = np.maximum(pairs, 0, out=pairs).reshape(padded.shape)
        return np.vecdot(pairs, pairs)


def brightest(brightness: FloatArray, count: int) -> Indices:
    """The likeliest lines, each a peak in range."""
    likely = brightness + 2 * ndimage.uniform_filter1d(brightness, _GROUP_LINES, mode="wrap")
    peaks = likely >= ndimage.maximum_filter1d(likely, 3, mode="wrap")
    return np.lexsort((likely, peaks))[-count:]
