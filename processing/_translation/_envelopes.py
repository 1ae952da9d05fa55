"""The envelopes (magnitudes) of range profiles, and the shifts between them."""

import numpy as np
from scipy import fft

from .._constants import PROFILE_OVERSAMPLE, SEARCH_SAMPLES
from .._numerics import ComplexArray, FloatArray, parabolic_peak, unwrap_turns
from ._aperture import Aperture


def envelopes(aperture: Aperture, oversample: int = PROFILE_OVERSAMPLE) -> FloatArray:
    """Shape (pulses, oversample * cells)."""
    result = np.empty((aperture.pulses, oversample * aperture.cells), np.float32)
    rows = max(1, SEARCH_SAMPLES // result.shape[1])  # a block that stays in the cache
    for first in range(0, aperture.pulses, rows):
        block = slice(first, first + rows)
        np.abs(fft.ifft(aperture.samples[block], result.shape[1], norm="ortho"), out=result[block])
    return result


def envelope_spectra(magnitudes: FloatArray) -> ComplexArray:
    """The envelopes' spectra without their means, in which a shift is a phase ramp."""
    result = fft.rfft(magnitudes)
    result[:, 0] = 0
    return result


def follow_reference(aperture: Aperture, magnitudes: FloatArray) -> FloatArray:
    """Each envelope's apparent range against the sum of those aligned before it (Muñoz eq. 3)."""
    size = magnitudes.shape[1]
    # Beyond the bandwidth of the profile's power, its magnitude holds little but noise.
    each = envelope_spectra(magnitudes)[:, : aperture.cells + 1]
    ramp = (-2 * np.pi * np.arange(each.shape[1])).astype(np.float32)
    turn = np.empty_like(each[0])
    reference = each[0].conj()
    windows = np.zeros(len(each))
    for pulse, spectrum in enumerate(each[1:], 1):
        correlation = np.fft.irfft(spectrum * reference, size)
        lag = parabolic_peak(correlation)[0] if size > aperture.cells else int(correlation.argmax())
        windows[pulse] = shift = lag / size
        angle = ramp * shift
        np.cos(angle, out=turn.real)  # five times as quick as a complex exponential
        np.sin(angle, out=turn.imag)
        reference += spectrum.conj() * turn
    return unwrapped_m(aperture, windows)


def unwrapped_m(aperture: Aperture, windows: FloatArray) -> FloatArray:
    """Positions given in fractions of the range window, followed round its edge."""
    return unwrap_turns(windows) * aperture.cells * aperture.cell_m
