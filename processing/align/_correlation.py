"""Alignment by envelope correlation (Muñoz-Ferreras and Pérez-Martínez 2010)."""

import numpy as np
from scipy import fft

from .._arrays import FloatArray
from .._history import PhaseHistory
from .._results import Motion
from .._track import Aperture
from ._envelopes import OVERSAMPLE, envelopes, spectra, summit, unwrapped_m


def subinteger(history: PhaseHistory, *, whole_bins: bool = False, compress: bool = True) -> Motion:
    """Correlate each profile with the mean of all those aligned before it.

    Args:
        whole_bins: Stop at the paper's first guess, a whole number of range cells.
        compress: Correlate the square roots of the paper's magnitudes, so that a cell that flares
            pulls less. Without it, fainter profiles can be aligned.
    """
    aperture = Aperture.of(history)
    magnitudes = envelopes(aperture, 1 if whole_bins else OVERSAMPLE)
    apparent_m = follow_reference(aperture, np.sqrt(magnitudes) if compress else magnitudes)
    return aperture.motion(aperture.envelope(apparent_m))


def adjacent(history: PhaseHistory) -> Motion:
    """Correlate each profile with the one before it. Errors add up along the dwell."""
    aperture = Aperture.of(history)
    each = spectra(envelopes(aperture))
    correlations = fft.irfft(each[1:] * each[:-1].conj())
    steps = np.array([summit(row) / len(row) for row in correlations])
    windows = np.concatenate([[0], np.cumsum(steps - np.rint(steps))])
    return aperture.motion(aperture.envelope(windows * aperture.cells * aperture.cell_m))


def follow_reference(aperture: Aperture, magnitudes: FloatArray) -> FloatArray:
    """The apparent range of each envelope against the running reference of equation 3."""
    size = magnitudes.shape[1]
    locate = summit if size > aperture.cells else np.argmax
    # Beyond the bandwidth of the profile's power, its magnitude holds little but noise.
    each = spectra(magnitudes)[:, : aperture.cells + 1]
    ramp = (-2 * np.pi * np.arange(each.shape[1])).astype(np.float32)
    turn = np.empty_like(each[0])
    reference = each[0].conj()
    windows = np.zeros(len(each))
    for pulse, spectrum in enumerate(each[1:], 1):
        windows[pulse] = shift = float(locate(np.fft.irfft(spectrum * reference, size))) / size
        angle = ramp * shift
        np.cos(angle, out=turn.real)  # five times as quick as a complex exponential
        np.sin(angle, out=turn.imag)
        reference += spectrum.conj() * turn
    return unwrapped_m(aperture, windows)
