"""A rigid target as a grid of scatterers: from their amplitudes to samples, and back."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import finufft
import numpy as np
from scipy import fft

from .._constants import GUARD_CELLS, MIN_PULSES, SPEED_OF_LIGHT_M_S
from .._core import Motion, PhaseHistory, nufft_options, nufft_points, sweep_times_s
from .._detection import locate_at_rest, locate_scatterers
from .._numerics import ComplexArray, FloatArray, phasor
from .._rotation import Rotation, is_wide_scan, look_direction, search_rotation

_ERROR = 1e-3  # of the non-uniform FFT: -60 dB, below the sidelobes of the usual windows
OVERSAMPLE = 2  # points of the grid to a resolution cell, along each axis


def check_fit(history: PhaseHistory, motion: Motion) -> None:
    """Raise a ValueError unless scatterers can be fitted to this history with this motion."""
    if motion.history.samples.shape != history.samples.shape:
        raise ValueError(
            f"the motion is of samples of shape {motion.history.samples.shape}, but the history's "
            f"have shape {history.samples.shape}; compensate the same history"
        )
    if history.pulses < MIN_PULSES or is_wide_scan(history):
        raise ValueError(
            f"fitting scatterers takes {MIN_PULSES} or more pulses that span under 90 degrees; "
            "select such a stretch"
        )


@dataclass(frozen=True, eq=False)
class ScattererGrid:
    """Points in Doppler and range about the target, and how each sample sees them.

    Attributes:
        steps_rad: For each axis, every sample's phase from one point to the next.
        middle: The echo of a unit scatterer at the middle point, [pulse, frequency].
        rotation: The turn that the steps follow.
        least_noise: At each point, the least power that counts as noise, over the peak's.
    """

    steps_rad: tuple[FloatArray, ...]
    middle: ComplexArray
    shape: tuple[int, ...]
    rotation: Rotation
    least_noise: FloatArray

    @classmethod
    def of(
        cls,
        history: PhaseHistory,
        factors: ComplexArray | None = None,
        start: Rotation | None = None,
        *,
        alone: bool = True,
    ) -> ScattererGrid:
        """For the target whose translation `factors` take out of the history, in plane waves.

        `start` is a guess of its rotation. Unless it is `alone`, the others' smear counts as noise.
        """
        if factors is not None:
            history = replace(history, samples=history.samples * factors)
        box, level = (
            (locate_scatterers(history), np.zeros((1, 1))) if alone else locate_at_rest(history)
        )
        # A search that may also refocus would bend the motion to hide the ghosts of gaps.
        rotation = Rotation.known(history) or search_rotation(history, start=start, box=box)
        warped_time_s = rotation.warped_time_s[:, None]
        if history.step_interval_s:
            slope = np.gradient(rotation.warped_time_s, history.times_s)
            warped_time_s = warped_time_s + np.outer(slope, sweep_times_s(history))
        sine_s, cosine = look_direction(warped_time_s, rotation.rate_rad_s)
        relative = history.frequencies_hz / history.carrier_hz
        # Turns of phase for each hertz of Doppler, and each metre beyond the centre of rotation.
        across, along = sine_s * relative, (1 - cosine * relative) * (2 / history.wavelength_m)
        centre_m = rotation.centre_in(history) - history.reference_range_m
        turns = across * box.doppler_hz.centre + along * (box.range_m.centre - centre_m)
        turns -= centre_m * (2 / SPEED_OF_LIGHT_M_S) * history.frequencies_hz
        drift = rotation.without_drift(replace(history, samples=np.ones_like(history.samples)))

        steps_rad, shape, pixels = [], [], []
        for rate, extent, count in zip(
            (across, along), (box.doppler_hz, box.range_m), level.shape, strict=True
        ):
            cell = 1 / float(np.ptp(rate))
            width = min(extent.width + 2 * GUARD_CELLS * cell, extent.period)
            shape.append(fft.next_fast_len(math.ceil(OVERSAMPLE * width / cell)))
            step = min(cell / OVERSAMPLE, extent.period / shape[-1])
            steps_rad.append(nufft_points(rate * step).ravel())
            places = extent.centre + step * (np.arange(shape[-1]) - shape[-1] // 2)
            pixels.append(np.rint(places / extent.period * count).astype(int) % count)
        least_noise = level[np.ix_(*pixels)].astype(np.float32)
        middle = phasor(turns) * (drift.samples * (1 if factors is None else factors)).conj()
        return cls(tuple(steps_rad), middle, tuple(shape), rotation, least_noise)

    def echo(self, amplitudes: ComplexArray) -> ComplexArray:
        """What scatterers of these amplitudes return, [pulse, frequency]."""
        options = nufft_options(_ERROR, max(self.shape), self.middle.size)
        echo = finufft.nufft2d2(*self.steps_rad, amplitudes, isign=1, **options)
        return echo.reshape(self.middle.shape) * self.middle

    def image(self, samples: ComplexArray) -> ComplexArray:
        """The matched filter's output at each point."""
        return self._sum(samples * self.middle.conj(), self.shape)

    def psf(self, weights: FloatArray) -> ComplexArray:
        """The image of a unit scatterer under these weights, twice as long and wide as the grid."""
        return self._sum(weights, tuple(2 * count for count in self.shape))

    def _sum(self, values: ComplexArray | FloatArray, shape: tuple[int, ...]) -> ComplexArray:
        options = nufft_options(_ERROR, max(shape), values.size)
        strengths = values.astype(np.complex64).ravel()
        return finufft.nufft2d1(*self.steps_rad, strengths, shape, isign=-1, **options)
