"""The frequency responses of the two converters: the AWG's DAC, and the digitizer's input."""

import numpy as np

from .._signals import Baseband, Dwell
from ._numbers import Floats, Phasors

GENERATOR_BAND_HZ = 1e9  # of each wideband I/Q input; assumed to end sharply


def dac_response(baseband: Baseband, frequency_hz: Floats) -> Phasors:
    """The spectrum of the shape that the DAC gives each sample, about the middle of that shape.

    Where I and Q have different formats, their mean is the gain of the wanted sideband.
    """
    cycles = (frequency_hz / baseband.sample_rate_hz).astype(np.float32)
    formats = set(baseband.dac_formats)
    if not formats:
        return (np.abs(cycles) <= 0.5).astype(np.complex64)
    shapes = [_shape(each, cycles) for each in formats]
    return np.mean(shapes, axis=0).astype(np.complex64)


def _shape(dac_format: str, cycles: Floats) -> Floats | Phasors:
    if dac_format == "RZ":  # held for half a sample
        return np.sinc(cycles / 2) / 2
    if dac_format == "DOUB":  # held for half a sample, then inverted for the other half
        return 1j * np.sinc(cycles / 2) * np.sin(np.pi * cycles / 2)
    return np.sinc(cycles)


def input_response(dwell: Dwell, frequency_hz: Floats) -> Floats:
    """The gain before sampling: an ideal low-pass filter, and any mean over the sample interval."""
    passed = (np.abs(frequency_hz) < dwell.band_hz).astype(np.float32)
    if not dwell.averaging:
        return passed
    return passed * np.sinc((frequency_hz / dwell.sample_rate_hz).astype(np.float32))
