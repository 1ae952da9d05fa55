"""Array types, constants and arithmetic that the physics modules share."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Phasors: TypeAlias = NDArray[np.complexfloating[Any, Any]]

SPEED_OF_LIGHT_M_S = 299_792_458.0
BLOCK_VALUES = 250_000  # the size limit of a working array, unless one segment is longer


def phasor(turns: Floats) -> Phasors:
    """exp(2j pi turns) in single precision, after removing whole turns in double precision."""
    angle = (turns - np.rint(turns)).astype(np.float32) * np.float32(2 * np.pi)
    result = np.empty(angle.shape, np.complex64)
    result.real, result.imag = np.cos(angle), np.sin(angle)
    return result


def amplitude(decibels: float) -> float:
    return 10 ** (decibels / 20)
