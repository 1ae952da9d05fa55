"""Measures of focus."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from .._numerics import TINY, ComplexArray, FloatArray, relative_power

Scale = Literal["power", "magnitude"]


@dataclass(frozen=True)
class Quality:
    """How sharp an image is.

    Attributes:
        entropy: Of its power, in nats; lower is sharper.
        contrast: Of its power; higher is sharper.
        peak_db: Its strongest pixel, in dB above one squared unit of the samples.
    """

    entropy: float
    contrast: float
    peak_db: float

    @classmethod
    def of(cls, pixels: ComplexArray) -> "Quality":
        """Measure an image.

        Args:
            pixels: Complex amplitudes, of any shape and unit.

        Returns:
            The three measures.
        """
        magnitude = np.abs(pixels)
        return cls(entropy(magnitude), contrast(magnitude), peak_db(magnitude))


def entropy(pixels: ComplexArray, *, of: Scale = "power") -> float:
    """The entropy of an image; lower is sharper.

    Args:
        pixels: Complex amplitudes, of any shape and unit.
        of: "power", as Zhang and Berizzi take it, or "magnitude", as Wang does.

    Returns:
        The entropy in nats.

    Raises:
        ValueError: `of` is neither of these.
    """
    values = _relative(pixels, of)
    total = values.sum(dtype=float)
    return float(np.log(total) - np.sum(values * np.log(values + TINY), dtype=float) / total)


def contrast(pixels: ComplexArray, *, of: Scale = "power") -> float:
    """The contrast of an image; higher is sharper.

    Args:
        pixels: Complex amplitudes, of any shape and unit.
        of: "power", as Berizzi takes it, or "magnitude", as Wang does.

    Returns:
        The standard deviation over the mean. For the power of noise that is 1.

    Raises:
        ValueError: `of` is neither of these.
    """
    values = _relative(pixels, of)
    return float(values.std(dtype=float) / values.mean(dtype=float))


def peak_db(pixels: ComplexArray) -> float:
    """The power of the strongest pixel.

    Args:
        pixels: Complex amplitudes, of any shape.

    Returns:
        Decibels above one squared unit of the pixels; finite even for a blank image.
    """
    return float(20 * np.log10(max(np.abs(pixels).max(), np.finfo(np.float32).tiny)))


def _relative(pixels: ComplexArray, of: Scale) -> FloatArray:
    """The power or magnitude, scaled to a peak of 1. A blank image counts as flat."""
    if of not in ("power", "magnitude"):
        raise ValueError(f"of must be 'power' or 'magnitude', not {of!r}")
    values = relative_power(pixels) if np.any(pixels) else np.ones(np.shape(pixels))
    return values if of == "power" else np.sqrt(values)
