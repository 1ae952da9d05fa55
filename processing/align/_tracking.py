"""Alignment by following one feature of each profile."""

import numpy as np

from .._arrays import phasor
from .._history import PhaseHistory
from .._results import Motion
from .._track import Aperture
from ._envelopes import envelopes, summit, unwrapped_m


def peak(history: PhaseHistory) -> Motion:
    """Hold the strongest echo still. Scintillation makes it jump between scatterers."""
    aperture = Aperture.of(history)
    windows = np.array([summit(row) / len(row) for row in envelopes(aperture)])
    return aperture.motion(aperture.envelope(unwrapped_m(aperture, windows)))


def centroid(history: PhaseHistory) -> Motion:
    """Hold each profile's centre of power still. Clutter pulls it aside."""
    aperture = Aperture.of(history)
    power = np.square(envelopes(aperture, 2))
    # Taken round a circle, the mean is indifferent to the window's edge and to even noise.
    centres = power @ phasor(np.arange(power.shape[1]) / power.shape[1])
    windows = np.angle(centres).astype(float) / (2 * np.pi)
    return aperture.motion(aperture.envelope(unwrapped_m(aperture, windows)))
