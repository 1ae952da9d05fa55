"""Array types and the few numerical helpers that every method needs."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.floating[Any]]
ComplexArray: TypeAlias = NDArray[np.complexfloating[Any, Any]]

SPEED_OF_LIGHT_M_S = 299_792_458.0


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
