"""Array types, phasors and power."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.floating[Any]]
ComplexArray: TypeAlias = NDArray[np.complexfloating[Any, Any]]

# Keeps a divisor or a logarithm's argument above zero. Its square still fits in float32.
TINY = float(np.finfo(np.float32).tiny) ** 0.5


def phasor(turns: FloatArray) -> ComplexArray:
    """`exp(2j * pi * turns)` as complex64.

    Whole turns are dropped at the precision of `turns`, so a float64 phase of millions of turns
    survives the quick single-precision sine and cosine.
    """
    angle = (turns - np.rint(turns)).astype(np.float32)
    angle *= np.float32(2 * np.pi)
    result = np.empty(angle.shape, np.complex64)
    np.cos(angle, out=result.real)
    np.sin(angle, out=result.imag)
    return result


def power(values: ComplexArray) -> FloatArray:
    """Squared magnitude."""
    return np.square(values.real) + np.square(values.imag)


def relative_power(values: ComplexArray) -> FloatArray:
    """Power over that of the peak, so that no unit overflows float32. Zeros stay zeros."""
    magnitude = np.abs(values)
    magnitude = np.asarray(magnitude / (magnitude.max() or 1))
    return np.square(magnitude, out=magnitude)


def unit_power(samples: ComplexArray) -> ComplexArray:
    """The samples scaled to a mean power of 1, in whatever unit they come. Zeros stay zeros."""
    if (peak := float(np.abs(samples).max())) < TINY**2:
        return np.zeros_like(samples)
    scaled = samples * (1 / peak)
    scaled *= float(power(scaled).mean()) ** -0.5
    return scaled
