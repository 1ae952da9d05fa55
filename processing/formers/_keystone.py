"""The keystone transform."""

import numpy as np
from scipy import fft

from .._arrays import phasor
from .._history import PhaseHistory
from .._rotation import Rotation
from .._spectra import workers
from .._windows import Window
from ._aperture import Aperture, is_wide_scan
from ._grid import Formed


def keystone(
    history: PhaseHistory,
    *,
    window: Window = "taylor",
    oversample: float = 2,
    rotation: Rotation | None = None,
) -> Formed:
    """Stop every scatterer's walk through range by scaling slow time with frequency.

    The phase of the turn's curvature is then taken out of each range cell, but the curvature
    itself is not, so range blurs once `depth * turn**2 / 16` nears a cell. `rotation` defaults to
    the history's angles, or else to an estimate from the data.
    """
    if is_wide_scan(history):
        raise ValueError("keystone cannot image 90 degrees or more; use polar or backprojection")
    aperture = Aperture.of(history, rotation, oversample)
    doppler, ranges = aperture.doppler, aperture.range
    sine_s, cosine = aperture.looks()
    pixels = aperture.transform(aperture.samples(window), sine_s, np.ones_like(cosine))

    cores = workers(pixels.size)
    slow = fft.ifft(pixels, axis=0, overwrite_x=True, workers=cores)
    sine = fft.fftfreq(doppler.count, doppler.step) * aperture.rotation.rate_rad_s
    sag = np.sqrt(np.maximum(1 - sine**2, 0)) - 1
    slow *= phasor(np.outer(sag, ranges.values * 2 / history.wavelength_m))
    return aperture.formed(fft.fft(slow, axis=0, overwrite_x=True, workers=cores))
