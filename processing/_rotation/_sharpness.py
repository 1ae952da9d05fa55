"""The sharpness of a chip's polar-format image, and its gradient with respect to the motion."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import finufft
import numpy as np
from scipy import fft

from .._constants import SIDELOBE_LEVEL, SPEED_OF_LIGHT_M_S, TRIAL_OVERSAMPLE
from .._core import nufft_options
from .._numerics import TINY, ComplexArray, FloatArray, phasor, power, taper
from ._chip import Chip
from ._model import look_direction

TRIAL_ERROR = SIDELOBE_LEVEL**0.5  # of a trial image's non-uniform FFT: it hides in the sidelobes
_MAX_BANDS = 4  # bounds a trial image's size where a wide turn bends a narrow band

# From pixels to a cost in nats, and g such that the cost changes by 2 Re sum(g * change of pixels).
Measure: TypeAlias = Callable[[ComplexArray], tuple[float, ComplexArray]]


@dataclass(frozen=True, eq=False)
class ChipMotion:
    """A motion of a chip, with one entry for each of its times; or a gradient of that shape.

    Defocus grows with the square of the rate, so that is what a search moves.
    """

    warped_time_s: FloatArray
    drift_m: FloatArray
    drift_rad: FloatArray
    rate_squared: float

    @classmethod
    def still(cls, chip: Chip) -> ChipMotion:
        return cls(chip.times_s, np.zeros_like(chip.times_s), np.zeros_like(chip.times_s), 0.0)


class PolarSharpness:
    """The cost of motions close to `near`, on the sub-aperture `part` of a chip."""

    def __init__(self, chip: Chip, part: slice, near: ChipMotion) -> None:
        self.chip, self.part = chip, part
        frequencies_hz, carrier_hz = chip.frequencies_hz, chip.carrier_hz
        slow = np.sqrt(taper("taylor", chip.times_s[part]))
        fast = np.sqrt(taper("taylor", frequencies_hz))
        self._samples = chip.samples[part] * np.outer(slow / slow.sum(), fast / fast.sum())
        self.weights = slow**2 / np.sum(slow**2, dtype=float)
        self._relative = (frequencies_hz / carrier_hz).astype(np.float32)
        self._offsets = (frequencies_hz / carrier_hz - 1).astype(np.float32)
        self._band_variance = float(np.average(self._offsets**2, weights=fast**2))
        self._turns_per_m = 2 * carrier_hz / SPEED_OF_LIGHT_M_S

        # A wide turn bends the spectrum, which then needs more columns than it has frequencies.
        sag = np.ptp(look_direction(near.warped_time_s[part], np.sqrt(near.rate_squared))[1])
        cells = len(slow), len(fast) * min(1 + float(sag / np.ptp(self._offsets)), _MAX_BANDS)
        shape = [fft.next_fast_len(round(TRIAL_OVERSAMPLE * n), real=True) for n in cells]
        self.rows, self.columns = (np.arange(n, dtype=np.float32) - n // 2 for n in shape)
        self.row_hz = 1 / (chip.interval_s * shape[0])
        self.column_m = SPEED_OF_LIGHT_M_S / (2 * np.diff(frequencies_hz).mean() * shape[1])
        self.doppler_hz, self.range_m = self.rows * self.row_hz, self.columns * self.column_m
        options = nufft_options(TRIAL_ERROR, max(shape), 2 * shape[0] * shape[1])
        self._forward = finufft.Plan(1, tuple(shape), dtype="complex64", **options)
        self._back = finufft.Plan(2, tuple(shape), 3, isign=1, dtype="complex64", **options)

    def image(self, motion: ChipMotion) -> ComplexArray:
        samples, points = self._polar(motion)
        self._forward.setpts(*points)
        return self._forward.execute(samples.ravel())

    def cost(self, motion: ChipMotion) -> float:
        return entropy_and_gradient(self.image(motion))[0] + self._log_area(motion)[0]

    def cost_and_gradient(self, motion: ChipMotion, measure: Measure) -> tuple[float, ChipMotion]:
        """The gradient covers the times of `part` alone."""
        samples, points = self._polar(motion)
        self._forward.setpts(*points)
        cost, gradient = measure(self._forward.execute(samples.ravel()))
        self._back.setpts(*points)
        back = self._back.execute(
            np.stack([gradient, gradient * self.rows[:, None], gradient * self.columns])
        )
        # The derivatives by each sample's phase, and by its two coordinates.
        by_phase, by_row, by_column = -2 * (back.reshape(-1, *samples.shape) * samples).imag
        log_area, by_sine, by_cosine = self._log_area(motion)
        by_sine -= 2 * np.pi * self.row_hz * (by_row @ self._relative)
        by_cosine += 2 * np.pi * self.column_m * self._turns_per_m * (by_column @ self._relative)

        warped_time_s = motion.warped_time_s[self.part]
        sine, cosine = look_direction(warped_time_s, np.sqrt(motion.rate_squared))
        return cost + log_area, ChipMotion(
            warped_time_s=by_sine * cosine - by_cosine * sine * motion.rate_squared,
            drift_m=2 * np.pi * self._turns_per_m * (by_phase @ self._offsets),
            drift_rad=-by_phase.sum(axis=1, dtype=float),
            rate_squared=float(
                -by_sine @ warped_time_s**3 / 6 - by_cosine @ (warped_time_s * sine) / 2
            ),
        )

    def _polar(self, motion: ChipMotion) -> tuple[ComplexArray, tuple[FloatArray, FloatArray]]:
        """The samples without drift, and where they lie in the image's spectrum."""
        turns = np.outer(np.float32(motion.drift_m[self.part] * self._turns_per_m), self._offsets)
        turns -= np.float32(motion.drift_rad[self.part, None] / (2 * np.pi) % 1)
        sine, cosine = look_direction(motion.warped_time_s[self.part], np.sqrt(motion.rate_squared))
        across = np.outer(np.float32(-2 * np.pi * self.row_hz * sine), self._relative)
        along = np.outer(np.float32(cosine - 1), self._relative) + self._offsets
        along *= np.float32(2 * np.pi * self.column_m * self._turns_per_m)
        return self._samples * phasor(turns), (across.ravel(), along.ravel())

    def _log_area(self, motion: ChipMotion) -> tuple[float, FloatArray, FloatArray]:
        """The log of the spectrum's area, and its derivatives by the sine and the cosine.

        A larger area gives finer resolution, which lowers any image's entropy. Adding this to the
        cost cancels that bias.
        """
        sine, cosine = look_direction(motion.warped_time_s[self.part], np.sqrt(motion.rate_squared))
        sine, cosine = sine - self.weights @ sine, cosine - self.weights @ cosine
        across = self.weights @ sine**2
        along = self.weights @ cosine**2 + self._band_variance
        log_area = float(np.log(across * along) / 2)
        return log_area, self.weights * sine / across, self.weights * cosine / along


def entropy_and_gradient(pixels: ComplexArray) -> tuple[float, ComplexArray]:
    """The entropy of the power, as a `Measure`."""
    share = power(pixels)
    total = float(share.sum(dtype=float)) or 1.0
    share /= total
    information = -np.log(share + TINY)
    entropy = float(np.sum(share * information, dtype=float))
    information -= entropy
    information /= total
    return entropy, pixels.conj() * information


def contrast_and_gradient(pixels: ComplexArray) -> tuple[float, ComplexArray]:
    """A `Measure` that falls as the contrast of the power rises: -log(1 + contrast**2)."""
    share = power(pixels)
    total = float(share.sum(dtype=float)) or 1.0
    share /= total
    squares = float(np.sum(np.square(share), dtype=float)) or 1.0
    return -float(np.log(squares * share.size)), pixels.conj() * ((1 - share / squares) * 2 / total)
