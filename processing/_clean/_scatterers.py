"""A model of a rigid target as a grid of scatterers, fitted to the samples that were measured.

The fit is a reweighted minimum-norm solution (FOCUSS; Gorodnitsky and Rao, 1997): each round is a
Wiener filter whose prior is the power that the last round found. As in CLEAN, new scatterers enter
at the strongest peaks of the residual, so that a ghost is not taken for one.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import finufft
import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from .._constants import GUARD_CELLS, MIN_PULSES, SPEED_OF_LIGHT_M_S
from .._core import Motion, PhaseHistory, nufft_options, nufft_points, sweep_times_s, workers
from .._detection import locate_at_rest, locate_scatterers
from .._numerics import TINY, ComplexArray, FloatArray, noise_floor, phasor, power
from .._rotation import Rotation, is_wide_scan, look_direction, search_rotation

Linear = Callable[[ComplexArray], ComplexArray]

_ERROR = 1e-3  # of the non-uniform FFT: -60 dB, below the sidelobes of the usual windows
_OVERSAMPLE = 2  # points of the grid to a resolution cell, along each axis
_SHARING = _OVERSAMPLE**2  # so many points share one scatterer, and the noise of its cell
_SPREAD_POINTS = 0.5  # a scatterer lies up to this far from a point, so the prior is smoothed by it
_NEW_LEVEL = 0.1  # of the residual's peak power: a weaker peak waits for a later round
_NEW_SNR = 8  # noise passes this in 3 pixels of 10,000
_ROUNDS, _STEPS = 14, 4  # of reweighting, and of conjugate gradients in each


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
        least_noise: At each point, the least power that counts as noise, over the peak's.
    """

    steps_rad: tuple[FloatArray, ...]
    middle: ComplexArray
    shape: tuple[int, ...]
    rotation: Rotation
    least_noise: FloatArray

    @classmethod
    def of(
        cls, history: PhaseHistory, start: Rotation | None = None, *, alone: bool = True
    ) -> ScattererGrid:
        """For a history without translation, in plane waves. `start` is a guess of the rotation.

        Unless the target is `alone`, the smear of the others counts as noise.
        """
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
            shape.append(fft.next_fast_len(math.ceil(_OVERSAMPLE * width / cell)))
            step = min(cell / _OVERSAMPLE, extent.period / shape[-1])
            steps_rad.append(nufft_points(rate * step).ravel())
            places = extent.centre + step * (np.arange(shape[-1]) - shape[-1] // 2)
            pixels.append(np.rint(places / extent.period * count).astype(int) % count)
        least_noise = level[np.ix_(*pixels)].astype(np.float32)
        middle = phasor(turns) * drift.samples.conj()
        return cls(tuple(steps_rad), middle, tuple(shape), rotation, least_noise)

    def fitted_echo(
        self, samples: ComplexArray, measured: NDArray[np.bool_], notched: Linear | None = None
    ) -> ComplexArray:
        """The echo, in every sample, of the scatterers that explain the `measured` ones.

        `notched` gives the part of any echo that a filter has taken out of the samples.
        """
        weights = measured / np.float32(max(measured.sum(), 1))
        centred = weights * self.middle.conj()
        image = self._image(samples * centred, self.shape)
        if not (peak := np.abs(image).max()):
            return np.zeros_like(samples)
        psf = self._image(weights, tuple(2 * count for count in self.shape))

        def lacking(amplitudes: ComplexArray) -> ComplexArray:
            assert notched
            return self._image(notched(self._echo(amplitudes)) * centred, self.shape)

        floor = noise_floor(power(fft.fft2(samples * (weights / peak))))
        amplitudes = _deconvolved(image / peak, psf, notched and lacking, floor, self.least_noise)
        return self._echo(amplitudes) * peak

    def _echo(self, amplitudes: ComplexArray) -> ComplexArray:
        options = nufft_options(_ERROR, max(self.shape), self.middle.size)
        echo = finufft.nufft2d2(*self.steps_rad, amplitudes, isign=1, **options)
        return echo.reshape(self.middle.shape) * self.middle

    def _image(self, values: ComplexArray | FloatArray, shape: tuple[int, ...]) -> ComplexArray:
        options = nufft_options(_ERROR, max(shape), values.size)
        strengths = values.astype(np.complex64).ravel()
        return finufft.nufft2d1(*self.steps_rad, strengths, shape, isign=-1, **options)


def _deconvolved(
    image: ComplexArray,
    psf: ComplexArray,
    lacking: Linear | None,
    floor: float,
    least_noise: FloatArray,
) -> ComplexArray:
    """Amplitudes that give `image` when convolved with `psf`, which is twice as long and wide.

    A notch is no convolution. Each round puts back what the image is `lacking` for it. `floor`
    is the noise power of the whole range window and Doppler span.
    """
    (rows, columns), cores = image.shape, workers(psf.size)
    response = fft.fft2(fft.ifftshift(psf)).real

    def convolved(amplitudes: ComplexArray) -> ComplexArray:
        spectrum = fft.fft(amplitudes, 2 * rows, axis=0, workers=cores)
        spectrum = fft.fft(spectrum, 2 * columns, workers=cores) * response
        spectrum = fft.ifft(spectrum, overwrite_x=True, workers=cores)[:, :columns]
        return fft.ifft(spectrum, axis=0, workers=cores)[:rows]

    amplitudes, residual = np.zeros_like(image), image.copy()
    put_back = np.zeros_like(image)
    for _ in range(_ROUNDS):
        if lacking and amplitudes.any():
            residual -= put_back
            residual += (put_back := lacking(amplitudes))
        left = power(residual)
        # Where a dense target fills the grid, the median is its own echo, and must not bar it.
        level = min(noise_floor(left), max(floor, _NEW_LEVEL * float(left.max()) / _NEW_SNR))
        noise = np.maximum(least_noise, np.float32(level))
        new = left * (left > _NEW_SNR * noise) / _SHARING
        new *= new > _NEW_LEVEL * new.max()
        prior = ndimage.gaussian_filter(power(amplitudes), _SPREAD_POINTS) + new
        damping = _SHARING * noise / (prior + np.float32(TINY))
        # Preconditioned conjugate gradients on (PSF + damping) amplitudes = image. They keep the
        # residual as they go, which saves the two convolutions a round that scipy's would take.
        gradient = residual - damping * amplitudes
        direction = gradient / (1 + damping)
        size = np.vdot(gradient, direction).real
        for _ in range(_STEPS):
            change = convolved(direction)
            curvature = change + damping * direction
            length = size / (np.vdot(direction, curvature).real + TINY)
            amplitudes += length * direction
            residual -= length * change
            gradient -= length * curvature
            steepest, last = gradient / (1 + damping), size + TINY
            size = np.vdot(gradient, steepest).real
            direction = steepest + size / last * direction
    return amplitudes
