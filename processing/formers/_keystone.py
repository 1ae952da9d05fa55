"""The keystone transform."""

import numpy as np
from scipy import fft

from .._core import PhaseHistory, workers
from .._numerics import Window, phasor
from .._rotation import Rotation, is_wide_scan
from ._geometry import Geometry
from ._grid import Formed


def keystone(
    history: PhaseHistory,
    *,
    window: Window = "taylor",
    oversample: float = 2,
    rotation: Rotation | None = None,
) -> Formed:
    """Remove every scatterer's linear MTRC (range walk) by scaling slow time with frequency.

    The phase of the turn's curvature is then taken out of each range cell, but the curvature
    itself is not, so range blurs once `depth * turn**2 / 16` nears a cell.

    Args:
        history: Echoes whose translation has been removed.
        window: The taper over frequency and over the pulses.
        oversample: The least number of pixels in a resolution cell, along each axis.
        rotation: From `estimate_rotation`. By default the history's angles, or else an estimate.

    Returns:
        The image, [cross-range, range], in metres where the rotation is known; the rotation's
        estimates; and notes for the user.

    Raises:
        ValueError: The angles span 90 degrees or more, the window is unknown, `oversample` is
            under 1 or too large for memory, or `rotation` is of other pulses.
    """
    if is_wide_scan(history):
        raise ValueError("keystone cannot image 90 degrees or more; use polar or backprojection")
    geometry = Geometry.of(history, rotation, oversample)
    doppler, ranges = geometry.doppler, geometry.range
    sine_s, cosine = geometry.looks()
    pixels = geometry.transform(geometry.samples(window), sine_s, np.ones_like(cosine))

    cores = workers(pixels.size)
    slow = fft.ifft(pixels, axis=0, overwrite_x=True, workers=cores)
    sine = fft.fftfreq(doppler.count, doppler.step) * geometry.rotation.rate_rad_s
    sag = np.sqrt(np.maximum(1 - sine**2, 0)) - 1
    slow *= phasor(np.outer(sag, ranges.values * 2 / history.wavelength_m))
    return geometry.formed(fft.fft(slow, axis=0, overwrite_x=True, workers=cores))
