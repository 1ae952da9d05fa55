"""Minimum-entropy phase adjustment (Zhang et al. 2013, section 2.2.2)."""

import numpy as np

from .._arrays import ComplexArray, FloatArray, phasor, power
from .._history import PhaseHistory
from .._results import Motion
from .._track import Aperture
from ._doppler import doppler_bins, neighbour_phase, phase_motion, to_pulses, to_spectrum
from ._sharpness import minimum


def phase_entropy(history: PhaseHistory, *, iterations: int = 60) -> Motion:
    """Find the phase of each aligned pulse that gives the image least entropy."""
    aperture = Aperture.of(history)
    return phase_motion(aperture, sharpest_phase(aperture, aperture.profiles(), 2e-4, iterations))


def sharpest_phase(
    aperture: Aperture, profiles: ComplexArray, tolerance: float, iterations: int = 60
) -> FloatArray:
    """The phase to remove, in turns. It starts from none or the centroid's, whichever is better."""
    bins = doppler_bins(aperture)
    energy = float(power(profiles).sum()) * bins / aperture.pulses or 1.0
    # Scaled so that the cost's curvature is near 1, as L-BFGS first assumes.
    unit = (aperture.pulses / 4) ** 0.5 / (2 * np.pi)

    def cost(scaled: FloatArray) -> tuple[float, FloatArray]:
        rows = profiles * phasor(scaled * unit)[:, None]
        image = to_spectrum(aperture, rows, bins)
        pixels = power(image)
        weights = np.log(pixels + 1e-12)
        image *= weights
        slope = np.vecdot(to_pulses(aperture, image), rows).imag.astype(float)
        total = np.vecdot(pixels, weights).sum(dtype=float)
        return -float(total) / energy, slope * (4 * np.pi * unit / energy)

    starts = [np.zeros(aperture.pulses), neighbour_phase(profiles) / unit]
    start = min(starts, key=lambda scaled: cost(scaled)[0])
    return minimum(cost, start, tolerance, iterations).x * unit
