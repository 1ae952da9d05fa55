"""The correlation of neighbouring pulses, which needs neither an alignment nor a steady phase."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .._constants import MIN_PULSES, PROFILE_OVERSAMPLE
from .._numerics import TINY, ComplexArray, FloatArray, detection_threshold, parabolic_peak, power
from .._numerics import robust_polynomial
from ._aperture import Aperture

_OVERSAMPLE = 2  # the least that holds a correlation's power without aliasing
_LAGS = 3  # pulses so far apart are still alike, unless the target fills the Doppler span
_LOOKS = _LAGS * (_LAGS + 1) // 2  # the pairs that span the start of one pulse
_JUMP_RATIO = 4  # a jump of 0.6 cells leaves a quarter of the correlation's power where it was


@dataclass(frozen=True, eq=False)
class Neighbours:
    """How each pulse correlates with the one before.

    Attributes:
        walk_m: The smooth range walk that most pairs agree on, shape (pulses,).
        snr: The correlation's power on that walk, over that of noise, less 1.
        coherence: Of its phase from pair to pair: 1 if steady, and about 1/4 if random.
    """

    aperture: Aperture
    walk_m: FloatArray
    snr: float = 0.0
    coherence: float = 0.0

    @classmethod
    def of(cls, aperture: Aperture) -> Neighbours:
        pairs = np.flatnonzero(np.diff(aperture.slots) == 1)
        if (blocks := len(pairs) // MIN_PULSES) < 2:
            return cls(aperture, np.zeros(aperture.pulses))
        pairs, size = pairs[: blocks * MIN_PULSES], PROFILE_OVERSAMPLE * aperture.cells
        by_shift = power(fft.ifft(_products(aperture.samples, 1)[pairs], size))
        sums = by_shift.reshape(blocks, MIN_PULSES, size).sum(axis=1)
        windows = np.array([parabolic_peak(np.sqrt(each))[0] / size for each in sums])
        steps_m = (windows - np.rint(windows)) * aperture.cells * aperture.cell_m
        middles_s = aperture.times_s[pairs].reshape(blocks, -1).mean(axis=1)
        speed = robust_polynomial(middles_s, steps_m / aperture.interval_s, max_order=3)
        walk_m = speed.integ()(aperture.times_s - aperture.interval_s / 2)

        rows = aperture.corrected(aperture.envelope(walk_m))
        on_walk = _products(rows, 1)[pairs].sum(axis=1).reshape(blocks, MIN_PULSES)
        snr = float(power(on_walk).mean()) - 1
        steady = float(np.abs(np.vecdot(on_walk[:, :-1], on_walk[:, 1:])).mean()) / (MIN_PULSES - 1)
        return cls(aperture, walk_m, snr, steady / max(snr, TINY))

    @property
    def shows_a_jump(self) -> bool:
        """Whether the pulses to either side of some moment match only well off the walk."""
        across = self._across
        least = np.maximum(_JUMP_RATIO * across[:, 0], detection_threshold(across.size, _LOOKS))
        return bool(np.any(across.max(axis=1) > least))

    def confirms(self, pulses: NDArray[np.intp], jumps_m: FloatArray) -> bool:
        """Whether most of these jumps, each at the start of its pulse, beat staying on the walk."""
        across = self._across[pulses]
        shifts = np.rint(jumps_m / self.aperture.cell_m * _OVERSAMPLE).astype(np.intp)
        jumped = across[np.arange(len(pulses)), shifts % across.shape[1]]
        least = np.maximum(_JUMP_RATIO / 2 * across[:, 0], detection_threshold(1, _LOOKS))
        return bool(2 * np.sum(jumped > least) > len(pulses))

    @cached_property
    def _across(self) -> FloatArray:
        """[pulse, shift from the walk]: the mean power of the pairs that span the pulse's start."""
        aperture = self.aperture
        rows = aperture.corrected(aperture.envelope(self.walk_m))
        total = np.zeros((aperture.pulses, _OVERSAMPLE * aperture.cells), np.float32)
        for lag in range(1, _LAGS + 1):
            by_shift = power(fft.ifft(_products(rows, lag), total.shape[1], norm="forward"))
            by_shift[aperture.slots[lag:] - aperture.slots[:-lag] > _LAGS] = 0
            for first in range(1, lag + 1):
                total[first : first + len(by_shift)] += by_shift
        return total / _LOOKS


def _products(rows: ComplexArray, lag: int) -> ComplexArray:
    """Each row times the conjugate of an earlier one, scaled so that noise sums to unit power."""
    products = rows[lag:] * rows[:-lag].conj()
    products *= (np.vecdot(products, products).real[:, None] + TINY) ** -0.5
    return products
