"""Prominent point processing (Berizzi et al. 2004, section II.1)."""

import numpy as np
from scipy import fft

from .._arrays import ComplexArray, power
from .._history import PhaseHistory
from .._results import Motion
from .._track import Aperture
from ._doppler import integrate, phase_motion

_OVERSAMPLE = 2


def dominant_scatterer(history: PhaseHistory) -> Motion:
    """Take the phase of the range cell whose magnitude varies least."""
    return multiple_scatterer(history, scatterers=1)


def multiple_scatterer(history: PhaseHistory, *, scatterers: int = 3) -> Motion:
    """Average the phase steps of the steadiest range cells, each without its own Doppler."""
    if scatterers < 1:
        raise ValueError(f"scatterers must be at least 1, not {scatterers}")
    aperture = Aperture.of(history)
    cells = _steadiest(aperture, scatterers)
    steps = cells[1:] * cells[:-1].conj()
    single = np.diff(aperture.slots) == 1
    doppler = np.angle((steps[single] * steps[single, :1].conj()).sum(axis=0))
    steps *= np.exp(-1j * np.outer(np.diff(aperture.slots), doppler))
    return phase_motion(aperture, integrate(steps.sum(axis=1)))


def _steadiest(aperture: Aperture, count: int) -> ComplexArray:
    """Cells at peaks of the mean profile, steadiest first, each weighted by its steadiness."""
    profiles = fft.ifft(aperture.samples, _OVERSAMPLE * aperture.cells, norm="ortho")
    level = power(profiles).mean(axis=0) + 1e-20
    variance = np.maximum(1 - np.abs(profiles).mean(axis=0) ** 2 / level, 1e-6)
    peaks = np.flatnonzero(
        (level >= np.roll(level, 1)) & (level >= np.roll(level, -1)) & (level >= np.median(level))
    )
    best = peaks[np.argsort(variance[peaks])[:count]]
    return profiles[:, best] / np.sqrt(level[best] * variance[best])
