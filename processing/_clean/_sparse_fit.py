"""Fitting grids of scatterers to the samples that were measured.

The fit is a reweighted minimum-norm solution (FOCUSS; Gorodnitsky and Rao, 1997): each round is a
Wiener filter whose prior is the power that the last round found. As in CLEAN, new scatterers enter
only at the strongest peaks of the residual, so that no ghost or other target is taken for one.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from .._core import workers
from .._numerics import TINY, ComplexArray, FloatArray, noise_floor, power
from ._scatterers import OVERSAMPLE, ScattererGrid

Filter = Callable[[ComplexArray], ComplexArray]

_SHARING = OVERSAMPLE**2  # so many points share one scatterer, and the noise of its cell
_SPREAD_POINTS = 0.5  # a scatterer lies up to this far from a point, so the prior is smoothed by it
_NEW_LEVEL = 0.1  # of the residual's peak power: a weaker peak waits for a later round
_NEW_SNR = 8  # noise passes this in 3 pixels of 10,000
ROUNDS, _STEPS = 14, 4  # of reweighting, and of conjugate gradients in each


def fitted_echoes(
    grids: Sequence[ScattererGrid],
    samples: ComplexArray,
    measured: NDArray[np.bool_],
    notched: Filter | None = None,
    rounds: int = ROUNDS,
) -> list[ComplexArray]:
    """For each grid, the echo in every sample of the scatterers that explain the `measured` ones.

    `notched` gives the part of any echo that a filter has taken out of the samples.
    """
    unit = np.abs(samples).max() or np.float32(1)
    samples, weights = samples / unit, measured / np.float32(max(measured.sum(), 1))
    fits = [_Fit(grid, samples, weights, notched if len(grids) == 1 else None) for grid in grids]
    floor = noise_floor(power(fft.fft2(samples * weights)))
    for done in range(rounds):
        # A fit keeps its residual up by itself, but knows nothing of the other fits.
        if done and len(fits) > 1:
            echo = np.sum([fit.grid.echo(fit.amplitudes) for fit in fits], axis=0)
            left = (samples - echo + (notched(echo) if notched else 0)) * weights
            for fit in fits:
                fit.residual = fit.grid.image(left)
        peak = max(fit.strongest_new(floor) for fit in fits)
        for fit in fits:
            fit.refine(floor, _NEW_LEVEL * peak)
    return [fit.grid.echo(fit.amplitudes) * unit for fit in fits]


class _Fit:
    """The amplitudes on one grid, and the image of what they leave unexplained.

    The image of a model's echo is its convolution with the point spread function (PSF), so only a
    notch makes it go back to the samples.
    """

    def __init__(
        self,
        grid: ScattererGrid,
        samples: ComplexArray,
        weights: FloatArray,
        notched: Filter | None,
    ) -> None:
        self._weights, self._notched = weights, notched
        self.grid, self.residual = grid, grid.image(samples * weights)
        self.amplitudes = np.zeros_like(self.residual)
        self._response = fft.fft2(fft.ifftshift(grid.psf(weights))).real
        self._least_noise = grid.least_noise * power(self.residual).max()

    def strongest_new(self, floor: float) -> float:
        """The power of the residual's highest peak that is not another target's smear."""
        left = power(self.residual)
        return float(np.max(left, where=left > _NEW_SNR * self._least_noise, initial=floor))

    def refine(self, floor: float, least_new: float) -> None:
        """One round. `floor` is the noise power over the whole range window and Doppler span."""
        left = power(self.residual)
        # Where a dense target fills the grid, the median is its own echo, and must not bar it.
        level = min(noise_floor(left), max(floor, least_new / _NEW_SNR))
        noise = np.maximum(self._least_noise, np.float32(level))
        new = left * (left > np.maximum(_NEW_SNR * noise, least_new)) / _SHARING
        prior = ndimage.gaussian_filter(power(self.amplitudes), _SPREAD_POINTS) + new
        damping = _SHARING * noise / (prior + np.float32(TINY))
        # Preconditioned conjugate gradients on (PSF + damping) amplitudes = image. They keep the
        # residual as they go, which saves the two convolutions a round that scipy's would take.
        gradient = self.residual - damping * self.amplitudes
        direction = gradient / (1 + damping)
        size = np.vdot(gradient, direction).real
        for _ in range(_STEPS):
            change = self._image_of(direction)
            curvature = change + damping * direction
            length = size / (np.vdot(direction, curvature).real + TINY)
            self.amplitudes += length * direction
            self.residual -= length * change
            gradient -= length * curvature
            steepest, last = gradient / (1 + damping), size + TINY
            size = np.vdot(gradient, steepest).real
            direction = steepest + size / last * direction

    def _image_of(self, amplitudes: ComplexArray) -> ComplexArray:
        (rows, columns), cores = amplitudes.shape, workers(self._response.size)
        spectrum = fft.fft(amplitudes, 2 * rows, axis=0, workers=cores)
        spectrum = fft.fft(spectrum, 2 * columns, workers=cores) * self._response
        spectrum = fft.ifft(spectrum, overwrite_x=True, workers=cores)[:, :columns]
        image = fft.ifft(spectrum, axis=0, workers=cores)[:rows]
        if self._notched:
            image -= self.grid.image(self._notched(self.grid.echo(amplitudes)) * self._weights)
        return image
