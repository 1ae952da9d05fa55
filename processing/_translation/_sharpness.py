"""How sharp a track leaves the range-Doppler image, and maximising that."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np
from scipy import fft, sparse

from .._constants import COARSE_NATS, NEGLIGIBLE_PHASE_RAD, TRIAL_OVERSAMPLE
from .._detection import NOISE_EVIDENCE_NATS
from .._numerics import MAX_ITERATIONS, TINY, ComplexArray, FloatArray, minimise, noise_floor, power
from ._aperture import PHASE, Aperture, Track
from ._doppler import doppler_bins, strongest_cells, to_pulses, to_spectrum

# From the pixels' powers to a sum that grows with sharpness, and its derivative by each pixel.
Measure: TypeAlias = Callable[[FloatArray], tuple[float, FloatArray]]
# Columns are changes to a flattened track, dense or sparse, each of one radian RMS.
Modes: TypeAlias = "FloatArray | sparse.csc_array"

_PIXEL_THRESHOLD = 5  # over the noise floor; noise passes it in under 1 % of the pixels
# A maximisation handles at most about so many samples in all. A large image gains nearly
# everything in its first few iterations.
_WORK_SAMPLES, _MIN_ITERATIONS = 2**22, 3


def negentropy(floor: float = TINY) -> Measure:
    """The sum of `p ln p` over the pixels above `floor`, so that noise below it has no effect."""

    def measure(pixels: FloatArray) -> tuple[float, FloatArray]:
        above = np.maximum(pixels, floor)
        above *= 1 / floor
        weights = np.log(above)
        total = (np.vecdot(above, weights) - above.sum(axis=1)).sum(dtype=float) + above.size
        return float(total) * floor, weights

    return measure


def squared_power(pixels: FloatArray) -> tuple[float, FloatArray]:
    """The log of the sum of squared powers, which grows with contrast. Scaled like `negentropy`."""
    squares = float(np.vecdot(pixels, pixels).sum(dtype=float)) or 1.0
    return pixels.size * np.log(squares), pixels * (2 * pixels.size / squares)


@dataclass(frozen=True, order=True)
class Fit:
    """A track, its sharpness in nats, and how many parameters were fitted. Sharper is greater."""

    track: Track = field(compare=False)
    sharpness: float
    parameters: int = field(default=0, compare=False)


@dataclass(frozen=True, eq=False)
class Sharpness:
    """A measure of the range-Doppler image.

    Attributes:
        signal_share: The target's part of the power. Sharpness is per unit of that.
        noise_gain: The nats that one more parameter gains, on average, by fitting the noise.
    """

    aperture: Aperture
    measure: Measure
    signal_share: float = 1.0
    noise_gain: float = 0.0

    @classmethod
    def above_noise(cls, aperture: Aperture, near: Track) -> Sharpness:
        """The entropy of what stands above the noise, for tracks about as good as `near`.

        The noise gain is the slope's variance over twice the curvature (Takeuchi's criterion).
        """
        pixels = power(trial_image(aperture, aperture.corrected(near)))
        noise, count = noise_floor(pixels), aperture.samples.size
        measure = negentropy(_PIXEL_THRESHOLD * noise)
        excess = float(np.maximum(pixels - _PIXEL_THRESHOLD * noise, 0).mean())
        excess -= noise * np.exp(-_PIXEL_THRESHOLD)  # the part that noise alone gives
        signal = max(excess, NOISE_EVIDENCE_NATS * noise / count)
        weights = measure(pixels)[1]
        weighted = weights * pixels
        mean_weight = float(np.vdot(weights, weighted)) / (float(weighted.sum()) or 1.0)
        return cls(aperture, measure, signal, noise * mean_weight / (2 * signal * count))

    def of(self, track: Track) -> Fit:
        pixels = power(trial_image(self.aperture, self.aperture.corrected(track)))
        return Fit(track, self.measure(pixels)[0] / (pixels.size * self.signal_share))

    def with_gradient(self, track: Track) -> tuple[float, Track]:
        aperture = self.aperture
        rows = aperture.corrected(track)
        image = trial_image(aperture, rows)
        total, weights = self.measure(power(image))
        image *= weights
        by_turn = (self.to_samples(image) * rows.conj()).imag @ aperture.basis.T.astype(np.float32)
        scale = image.size * self.signal_share
        return total / scale, by_turn * (4 * np.pi / aperture.cells**0.5 / scale)

    def maximise(self, start: Track, modes: Modes, tolerance: float = COARSE_NATS) -> Fit:
        """The nearest maximum along the modes, to within about `tolerance` nats."""
        unit_rad = NEGLIGIBLE_PHASE_RAD  # so that the optimiser's first step stays on this peak

        def moved(steps: FloatArray) -> Track:
            return start + (modes @ (steps * unit_rad)).reshape(start.shape)

        def cost(steps: FloatArray) -> tuple[float, FloatArray]:
            sharpness, gradient = self.with_gradient(moved(steps))
            return -sharpness, -unit_rad * (modes.T @ gradient.ravel().astype(float))

        affordable = _WORK_SAMPLES // (self.aperture.span * self.aperture.cells)
        iterations = min(max(affordable, _MIN_ITERATIONS), MAX_ITERATIONS)
        steps, least = minimise(cost, np.zeros(modes.shape[1]), tolerance, iterations)
        return Fit(moved(steps), -least, len(steps))

    def to_samples(self, image: ComplexArray) -> ComplexArray:
        """The adjoint of `trial_image`, but for a scale. It overwrites its argument."""
        return fft.fft(to_pulses(self.aperture, image), overwrite_x=True)[:, : self.aperture.cells]

    def of_strongest_cells(self, track: Track) -> Sharpness:
        """A quicker stand-in: the strongest cells as `track` aligns them. It sees phase alone."""
        envelope = track.copy()
        envelope[:, PHASE] = 0
        profiles = strongest_cells(self.aperture.profiles(envelope))
        basis = np.zeros((len(self.aperture.basis), profiles.shape[1]))
        basis[PHASE] = 1
        few = replace(self.aperture, samples=fft.fft(profiles, norm="ortho"), basis=basis)
        share = self.signal_share * self.aperture.cells / few.cells
        return replace(self, aperture=few, signal_share=share)


def trial_image(aperture: Aperture, rows: ComplexArray) -> ComplexArray:
    """[pulse, frequency] to [Doppler, range]. White noise keeps its power."""
    columns = fft.next_fast_len(int(TRIAL_OVERSAMPLE * aperture.cells), real=True)
    profiles = fft.ifft(rows * aperture.cells**-0.5, columns, norm="forward")
    return to_spectrum(aperture, profiles, doppler_bins(aperture))
