"""Alignment by envelope correlation (Muñoz-Ferreras and Pérez-Martínez 2010)."""

import numpy as np
from scipy import fft

from .._constants import PROFILE_OVERSAMPLE
from .._core import Motion, PhaseHistory
from .._numerics import parabolic_peak
from .._translation import Aperture, envelope_spectra, envelopes, follow_reference


def subinteger(history: PhaseHistory, *, whole_bins: bool = False, compress: bool = True) -> Motion:
    """Correlate each profile with the mean of all those aligned before it.

    Args:
        history: The echoes.
        whole_bins: Stop at the paper's first guess, a whole number of range cells.
        compress: Correlate the square roots of the paper's magnitudes, so that a scintillating
            cell has less weight. Without it, fainter profiles can be aligned.

    Returns:
        The aligned history, and the shift of each pulse in metres.

    Raises:
        ValueError: Gaps make the dwell too long for one image.
    """
    aperture = Aperture.of(history)
    magnitudes = envelopes(aperture, 1 if whole_bins else PROFILE_OVERSAMPLE)
    apparent_m = follow_reference(aperture, np.sqrt(magnitudes) if compress else magnitudes)
    return aperture.motion(aperture.envelope(apparent_m))


def adjacent(history: PhaseHistory) -> Motion:
    """Correlate each profile with the one before it. Errors add up along the dwell.

    Args:
        history: The echoes.

    Returns:
        The aligned history, and the shift of each pulse in metres.

    Raises:
        ValueError: Gaps make the dwell too long for one image.
    """
    aperture = Aperture.of(history)
    each = envelope_spectra(envelopes(aperture))
    correlations = fft.irfft(each[1:] * each[:-1].conj())
    steps = np.array([parabolic_peak(row)[0] / len(row) for row in correlations])
    windows = np.concatenate([[0], np.cumsum(steps - np.rint(steps))])
    return aperture.motion(aperture.envelope(windows * aperture.cells * aperture.cell_m))
