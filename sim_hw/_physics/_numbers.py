"""Array types and the arithmetic that every part uses."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Phasors: TypeAlias = NDArray[np.complexfloating[Any, Any]]

LIGHT_M_S = 299_792_458.0
BLOCK_VALUES = 250_000  # in any one working array, unless a single segment is longer


def phasor(turns: Floats) -> Phasors:
    """Whole turns are taken off in double precision, so that single precision does for the rest."""
    angle = (turns - np.rint(turns)).astype(np.float32) * np.float32(2 * np.pi)
    result = np.empty(angle.shape, np.complex64)
    result.real, result.imag = np.cos(angle), np.sin(angle)
    return result


def amplitude(decibels: float) -> float:
    return 10 ** (decibels / 20)
