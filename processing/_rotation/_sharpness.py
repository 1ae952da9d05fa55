"""The sharpness of a patch's polar-format image, and its gradient with respect to the motion."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import finufft
import numpy as np
from scipy import fft

from .._arrays import SPEED_OF_LIGHT_M_S, ComplexArray, FloatArray, phasor, power
from .._spectra import nufft_options
from .._windows import taper
from ._model import look
from ._patch import Patch

_OVERSAMPLE = 1.6

# From pixels to a cost in nats, and `slope` such that it changes by 2 Re sum(slope * change).
Measure: TypeAlias = Callable[[ComplexArray], tuple[float, ComplexArray]]


@dataclass(frozen=True, eq=False)
class Guess:
    """A motion of a patch, with one entry for each of its times; or a gradient of that shape.

    Defocus grows with the square of the rate, so that is what a search moves.
    """

    clock_s: FloatArray
    drift_m: FloatArray
    drift_rad: FloatArray
    rate_squared: float

    @classmethod
    def still(cls, patch: Patch) -> Guess:
        return cls(patch.times_s, np.zeros_like(patch.times_s), np.zeros_like(patch.times_s), 0.0)


class Sharpness:
    """Judges guesses like `near` on the times `part` of a patch."""

    def __init__(self, patch: Patch, part: slice, near: Guess) -> None:
        self.patch, self.part = patch, part
        frequencies_hz, carrier_hz = patch.frequencies_hz, patch.carrier_hz
        slow = np.sqrt(taper("taylor", patch.times_s[part]))
        fast = np.sqrt(taper("taylor", frequencies_hz))
        self._samples = patch.samples[part] * np.outer(slow / slow.sum(), fast / fast.sum())
        self.weights = slow**2 / np.sum(slow**2, dtype=float)
        self._relative = (frequencies_hz / carrier_hz).astype(np.float32)
        self._offsets = (frequencies_hz / carrier_hz - 1).astype(np.float32)
        self._band_variance = float(np.average(self._offsets**2, weights=fast**2))
        self._turns_per_m = 2 * carrier_hz / SPEED_OF_LIGHT_M_S

        # A wide turn bends the spectrum, which then needs more columns than it has frequencies.
        sag = np.ptp(look(near.clock_s[part], np.sqrt(near.rate_squared))[1])
        cells = len(slow), len(fast) * (1 + min(float(sag / np.ptp(self._offsets)), 3))
        shape = [fft.next_fast_len(round(_OVERSAMPLE * n), real=True) for n in cells]
        self.rows, self.columns = (np.arange(n, dtype=np.float32) - n // 2 for n in shape)
        self.row_hz = 1 / (patch.interval_s * shape[0])
        self.column_m = SPEED_OF_LIGHT_M_S / (2 * np.diff(frequencies_hz).mean() * shape[1])
        options = nufft_options(1e-2, max(shape), 2 * shape[0] * shape[1])
        self._forward = finufft.Plan(1, tuple(shape), dtype="complex64", **options)
        self._back = finufft.Plan(2, tuple(shape), 3, isign=1, dtype="complex64", **options)

    def image(self, guess: Guess) -> ComplexArray:
        samples, points = self._polar(guess)
        self._forward.setpts(*points)
        return self._forward.execute(samples.ravel())

    def cost(self, guess: Guess) -> float:
        return entropy_and_slope(self.image(guess))[0] + self._spread(guess)[0]

    def cost_and_gradient(self, guess: Guess, measure: Measure) -> tuple[float, Guess]:
        """The gradient covers the times of `part` alone."""
        samples, points = self._polar(guess)
        self._forward.setpts(*points)
        cost, slope = measure(self._forward.execute(samples.ravel()))
        self._back.setpts(*points)
        back = self._back.execute(
            np.stack([slope, slope * self.rows[:, None], slope * self.columns])
        )
        # The derivatives by each sample's phase, and by its two coordinates.
        by_phase, by_row, by_column = -2 * (back.reshape(3, *samples.shape) * samples).imag
        spread, by_sine, by_cosine = self._spread(guess)
        by_sine -= 2 * np.pi * self.row_hz * (by_row @ self._relative)
        by_cosine += 2 * np.pi * self.column_m * self._turns_per_m * (by_column @ self._relative)

        clock_s = guess.clock_s[self.part]
        sine, cosine = look(clock_s, np.sqrt(guess.rate_squared))
        return cost + spread, Guess(
            clock_s=by_sine * cosine - by_cosine * sine * guess.rate_squared,
            drift_m=2 * np.pi * self._turns_per_m * (by_phase @ self._offsets),
            drift_rad=-by_phase.sum(axis=1, dtype=float),
            rate_squared=float(-by_sine @ clock_s**3 / 6 - by_cosine @ (clock_s * sine) / 2),
        )

    def _polar(self, guess: Guess) -> tuple[ComplexArray, tuple[FloatArray, FloatArray]]:
        """The samples without drift, and where they lie in the image's spectrum."""
        turns = np.outer(np.float32(guess.drift_m[self.part] * self._turns_per_m), self._offsets)
        turns -= np.float32(guess.drift_rad[self.part, None] / (2 * np.pi) % 1)
        sine, cosine = look(guess.clock_s[self.part], np.sqrt(guess.rate_squared))
        across = np.outer(np.float32(-2 * np.pi * self.row_hz * sine), self._relative)
        along = np.outer(np.float32(cosine - 1), self._relative) + self._offsets
        along *= np.float32(2 * np.pi * self.column_m * self._turns_per_m)
        return self._samples * phasor(turns), (across.ravel(), along.ravel())

    def _spread(self, guess: Guess) -> tuple[float, FloatArray, FloatArray]:
        """The log of the spectrum's area, and its derivatives by the sine and the cosine.

        Spreading the samples out sharpens any image. Adding this to the cost cancels that.
        """
        sine, cosine = look(guess.clock_s[self.part], np.sqrt(guess.rate_squared))
        sine, cosine = sine - self.weights @ sine, cosine - self.weights @ cosine
        across = self.weights @ sine**2
        along = self.weights @ cosine**2 + self._band_variance
        spread = float(np.log(across * along) / 2)
        return spread, self.weights * sine / across, self.weights * cosine / along


def entropy_and_slope(pixels: ComplexArray) -> tuple[float, ComplexArray]:
    """The entropy of the power, as a `Measure`."""
    share = power(pixels)
    total = float(share.sum(dtype=float)) or 1.0
    share /= total
    surprise = -np.log(share + 1e-20)
    entropy = float(np.sum(share * surprise, dtype=float))
    surprise -= entropy
    surprise /= total
    return entropy, pixels.conj() * surprise


def contrast_and_slope(pixels: ComplexArray) -> tuple[float, ComplexArray]:
    """A `Measure` that falls as the contrast of the power rises: -log(1 + contrast**2)."""
    share = power(pixels)
    total = float(share.sum(dtype=float)) or 1.0
    share /= total
    squares = float(np.sum(np.square(share), dtype=float)) or 1.0
    return -float(np.log(squares * share.size)), pixels.conj() * ((1 - share / squares) * 2 / total)
