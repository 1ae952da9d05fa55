"""Prominent point processing (Berizzi et al. 2004, section II.1)."""

import numpy as np
from scipy import fft

from .._core import Motion, PhaseHistory
from .._numerics import TINY, ComplexArray, power
from .._translation import Aperture, integrate_phase, phase_motion


def dominant_scatterer(history: PhaseHistory) -> Motion:
    """Take the phase of the range cell whose magnitude varies least.

    Args:
        history: Echoes whose range profiles are aligned.

    Returns:
        The corrected history, at zero Doppler.

    Raises:
        ValueError: Gaps make the dwell too long for one image.
    """
    return multiple_scatterer(history, scatterers=1)


def multiple_scatterer(history: PhaseHistory, *, scatterers: int = 3) -> Motion:
    """Average the phase steps of the steadiest range cells, each without its own Doppler.

    Args:
        history: Echoes whose range profiles are aligned.
        scatterers: How many cells to average.

    Returns:
        The corrected history, at zero Doppler.

    Raises:
        ValueError: `scatterers` is under 1, or gaps make the dwell too long for one image.
    """
    if scatterers < 1:
        raise ValueError(f"scatterers must be at least 1, not {scatterers}")
    aperture = Aperture.of(history)
    cells = _steadiest(aperture, scatterers)
    steps = cells[1:] * cells[:-1].conj()
    single = np.diff(aperture.slots) == 1
    doppler = np.angle((steps[single] * steps[single, :1].conj()).sum(axis=0))
    steps *= np.exp(-1j * np.outer(np.diff(aperture.slots), doppler))
    return phase_motion(aperture, integrate_phase(steps.sum(axis=1)))


def _steadiest(aperture: Aperture, count: int) -> ComplexArray:
    """Cells at peaks of the mean profile, by rising amplitude variance, and weighted by it."""
    profiles = fft.ifft(aperture.samples, 2 * aperture.cells, norm="ortho")
    level = power(profiles).mean(axis=0) + TINY
    variance = np.maximum(1 - np.abs(profiles).mean(axis=0) ** 2 / level, np.finfo(np.float32).eps)
    peaks = np.flatnonzero(
        (level >= np.roll(level, 1)) & (level >= np.roll(level, -1)) & (level >= np.median(level))
    )
    best = peaks[np.argsort(variance[peaks])[:count]]
    return profiles[:, best] / np.sqrt(level[best] * variance[best])
