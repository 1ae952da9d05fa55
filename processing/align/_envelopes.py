"""The magnitudes of range profiles, and shifts between them."""

import numpy as np
from scipy import fft

from .._arrays import ComplexArray, FloatArray
from .._track import Aperture, unwrap

# The magnitude of a critically sampled profile is aliased, which biases fractional shifts.
OVERSAMPLE = 4
_BLOCK_PULSES = 64


def envelopes(aperture: Aperture, oversample: int = OVERSAMPLE) -> FloatArray:
    """Shape (pulses, oversample * cells)."""
    result = np.empty((aperture.pulses, oversample * aperture.cells), np.float32)
    for first in range(0, aperture.pulses, _BLOCK_PULSES):
        block = slice(first, first + _BLOCK_PULSES)
        np.abs(fft.ifft(aperture.samples[block], result.shape[1], norm="ortho"), out=result[block])
    return result


def spectra(magnitudes: FloatArray) -> ComplexArray:
    """The envelopes' spectra without their means, in which a shift is a phase ramp."""
    result = fft.rfft(magnitudes)
    result[:, 0] = 0
    return result


def summit(values: FloatArray) -> float:
    """Where a periodic curve peaks, from a parabola through its highest point."""
    at = int(values.argmax())
    before, top, after = values.item(at - 1), values.item(at), values.item((at + 1) % len(values))
    bend = 2 * top - before - after
    return at + (0.5 * (after - before) / bend if bend > 0 else 0.0)


def unwrapped_m(aperture: Aperture, windows: FloatArray) -> FloatArray:
    """Positions given in fractions of the range window, followed round its edge."""
    return unwrap(windows) * aperture.cells * aperture.cell_m
