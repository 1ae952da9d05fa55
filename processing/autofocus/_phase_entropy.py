"""Minimum-entropy phase adjustment (Zhang et al. 2013, section 2.2.2)."""

import numpy as np
from scipy import optimize

from .._arrays import ComplexArray, FloatArray, phasor, power
from .._history import PhaseHistory
from .._results import Motion
from .._track import Aperture
from ._doppler import doppler_bins, neighbour_phase, phase_motion, to_pulses, to_spectrum


def phase_entropy(history: PhaseHistory, *, iterations: int = 60) -> Motion:
    """Find the phase of each aligned pulse that gives the image least entropy."""
    aperture = Aperture.of(history)
    profiles = aperture.profiles()
    return phase_motion(aperture, profiles, sharpest_phase(aperture, profiles, iterations))


def sharpest_phase(aperture: Aperture, profiles: ComplexArray, iterations: int) -> FloatArray:
    """The phase to remove, in turns. It starts from none or the centroid's, whichever is better."""
    bins = doppler_bins(aperture, 2)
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
    options = {"maxiter": iterations, "ftol": 2e-5}
    return optimize.minimize(cost, start, jac=True, method="L-BFGS-B", options=options).x * unit
