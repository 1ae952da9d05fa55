"""Array types, constants and arithmetic that the physics modules share."""

from collections.abc import Sequence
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


def streams(key: Sequence[int], values: Floats) -> list[np.random.Generator]:
    """A random stream for each value, rounded: what is drawn for it is the same in every call."""
    ticks = np.rint(values).astype(np.int64).view(np.uint64)
    return [np.random.default_rng([*key, tick]) for tick in ticks]


def normal_per_pulse(key: Sequence[int], triggers_s: Floats) -> Floats:
    """A standard normal number for each pulse, seeded by its trigger time so that it repeats."""
    return np.array([random.normal() for random in streams(key, triggers_s * 1e9)])
