"""Alignment by following one feature of each profile."""

import numpy as np

from .._core import Motion, PhaseHistory
from .._numerics import parabolic_peak, phasor
from .._translation import Aperture, envelopes, unwrapped_m


def peak(history: PhaseHistory) -> Motion:
    """Hold the strongest echo still. Scintillation makes it jump between scatterers.

    Args:
        history: The echoes.

    Returns:
        The aligned history, and the shift of each pulse in metres.

    Raises:
        ValueError: Gaps make the dwell too long for one image.
    """
    aperture = Aperture.of(history)
    windows = np.array([parabolic_peak(row)[0] / len(row) for row in envelopes(aperture)])
    return aperture.motion(aperture.envelope(unwrapped_m(aperture, windows)))


def centroid(history: PhaseHistory) -> Motion:
    """Hold each profile's centre of power still. Clutter pulls it aside.

    Args:
        history: The echoes.

    Returns:
        The aligned history, and the shift of each pulse in metres.

    Raises:
        ValueError: Gaps make the dwell too long for one image.
    """
    aperture = Aperture.of(history)
    power = np.square(envelopes(aperture, 2))
    # A circular mean is not biased by the window's edge, nor by uniform noise.
    centres = power @ phasor(np.arange(power.shape[1]) / power.shape[1])
    windows = np.angle(centres).astype(float) / (2 * np.pi)
    return aperture.motion(aperture.envelope(unwrapped_m(aperture, windows)))
