"""The generalised Radon-Fourier transform, which scores trial paths of a faint target.

A path is the coefficients of t, t^2, t^3 and t^4 in metres, so arrays of paths end in an axis of 4.
A line is that path through the range profiles from one starting range. Its samples are brought
into phase and transformed to Doppler, and what then stands above the noise is its score.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import polynomial
from numpy.typing import NDArray
from scipy import fft

from .._constants import PROFILE_OVERSAMPLE, TRIAL_OVERSAMPLE
from .._numerics import ComplexArray, FloatArray, noise_floor, phasor, power
from ._aperture import Aperture

Indices = NDArray[np.intp]

ORDER = 4  # of a path, as in Zhang's experiment
_CLIP = 9  # samples are clipped at this multiple of the noise floor, so no clutter spike can lead
_PAIR_THRESHOLD = 3  # two neighbouring Doppler pixels count from this multiple of the noise floor


@dataclass(frozen=True, eq=False)
class RadonFourier:
    """Range profiles in units of the noise, so fine that the nearest sample serves.

    A line starts at every second sample.

    Attributes:
        profiles: [pulse, sample], repeated once so that a line can cross the window's edge.
        terms: [pulse, order], the powers of time.
        shifts: [order, pulse], samples of range walk for one unit of each coefficient.
        turns: The same in turns of the carrier. The speed has none: it only shifts Doppler.
    """

    aperture: Aperture
    profiles: ComplexArray
    terms: FloatArray
    shifts: FloatArray
    turns: FloatArray

    @classmethod
    def of(cls, aperture: Aperture, origin_s: float) -> RadonFourier:
        size = PROFILE_OVERSAMPLE * aperture.cells
        profiles = fft.ifft(aperture.samples, size, norm="ortho")
        profiles *= phasor(-np.arange(size) * (aperture.cells // 2) / size)
        levels = power(profiles)
        profiles /= np.sqrt(np.maximum(noise_floor(levels), levels / _CLIP))

        powers = polynomial.polyvander(aperture.times_s - origin_s, ORDER)
        terms = powers[:, 1:]
        speeds = powers[:, :-1] * [0, *range(2, ORDER + 1)]
        shifts = (terms + aperture.coupling_s * speeds).T * PROFILE_OVERSAMPLE / aperture.cell_m
        turns = (terms * [0, 1, 1, 1]).T / aperture.half_wavelength_m
        return cls(aperture, np.tile(profiles, 2), terms, shifts, turns)

    def modes(self, pulses: slice) -> FloatArray:
        """Orthogonal changes of path, one for each order, that these pulses only just resolve."""
        terms = self.terms[pulses]
        root = np.linalg.qr((terms - terms.mean(axis=0)) / len(terms) ** 0.5, mode="r")
        return (np.linalg.inv(root) * resolution_m(self.aperture)).T

    def walk_power(self, paths: FloatArray, pulses: slice) -> FloatArray:
        """[path, line]: the power along each line, in standard deviations above the noise's."""
        levels = power(self.profiles[pulses, ::2])
        levels = (levels - levels.mean()) * len(levels) ** -0.5
        turned = sliding_window_view(levels, levels.shape[1] // 2, axis=1)
        rows = np.arange(len(levels))
        return np.array([turned[rows, at].sum(axis=0) for at in self._starts(paths, pulses) // 2])

    def line_scores(self, path: FloatArray, pulses: slice) -> FloatArray:
        """The score of every line of one path."""
        turned = sliding_window_view(self.profiles[pulses], self.profiles.shape[1] // 2, axis=1)
        rows = turned[np.arange(len(turned)), self._starts(path, pulses), ::2]
        return self._scores(rows.T, self.carrier(path, pulses), pulses)

    def carrier(self, paths: FloatArray, pulses: slice) -> ComplexArray:
        """[..., pulse]: what takes each path's phase out."""
        return phasor(paths @ self.turns[:, pulses])

    def score(
        self, paths: FloatArray, lines: Indices, pulses: slice, carriers: ComplexArray | None = None
    ) -> FloatArray:
        """The total score of these lines: along several paths, or one with several `carriers`."""
        profiles = self.profiles[pulses]
        at = self._starts(paths, pulses)[..., None, :] + 2 * lines[:, None]
        rows = profiles[np.arange(len(profiles)), at]
        own = self.carrier(paths, pulses)
        factors = own if carriers is None else own * carriers
        return self._scores(rows, factors[..., None, :], pulses).sum(axis=-1)

    def _starts(self, paths: FloatArray, pulses: slice) -> Indices:
        size = self.profiles.shape[1] // 2
        return np.rint(paths @ self.shifts[:, pulses]).astype(np.intp) % size

    def _scores(self, rows: ComplexArray, factors: ComplexArray, pulses: slice) -> FloatArray:
        """One for each row. Doppler pixels count in pairs, which allows for a slight defocus."""
        slots = self.aperture.slots[pulses] - self.aperture.slots[pulses][0]
        bins = fft.next_fast_len(int(TRIAL_OVERSAMPLE * (slots[-1] + 1)), real=True)
        shape = np.broadcast_shapes(rows.shape, factors.shape)[:-1]
        padded = np.zeros((*shape, bins), np.complex64)
        scaled = factors * len(slots) ** -0.5
        if slots[-1] < len(slots):
            np.multiply(rows, scaled, out=padded[..., : len(slots)])
        else:
            padded[..., slots] = rows * scaled
        pixels = np.abs(fft.fft(padded, overwrite_x=True)).ravel()
        pixels *= pixels
        pairs = pixels - np.float32(_PAIR_THRESHOLD)
        pairs[:-1] += pixels[1:]
        pairs = np.maximum(pairs, 0, out=pairs).reshape(padded.shape)
        return np.vecdot(pairs, pairs)


def resolution_m(aperture: Aperture) -> list[float]:
    """The RMS change of range that just shows, for each order of a path.

    The speed shows as a walk of one sample, and the higher orders as one radian of phase.
    """
    radian_m = aperture.half_wavelength_m / (2 * np.pi)
    return [aperture.cell_m / PROFILE_OVERSAMPLE, *[radian_m] * (ORDER - 1)]


def likeliest_lines(scores: FloatArray, count: int) -> Indices:
    """The lines most likely to hold a scatterer, each a peak in range."""
    peaks = (scores >= np.roll(scores, 1)) & (scores >= np.roll(scores, -1))
    return np.lexsort((scores, peaks))[-count:]
