"""Measures of focus."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ._arrays import ComplexArray, FloatArray

Scale = Literal["power", "magnitude"]


@dataclass(frozen=True)
class Quality:
    """Entropy (nats) and contrast of an image's power, and its strongest pixel."""

    entropy: float
    contrast: float
    peak_db: float

    @classmethod
    def of(cls, pixels: ComplexArray) -> "Quality":
        magnitude = np.abs(pixels)
        return cls(entropy(magnitude), contrast(magnitude), peak_db(magnitude))


def entropy(pixels: ComplexArray, *, of: Scale = "power") -> float:
    """Entropy in nats; lower is sharper. Zhang and Berizzi take the power, Wang the magnitude."""
    values = _relative(pixels, of)
    total = values.sum(dtype=float)
    return float(np.log(total) - np.sum(values * np.log(values + 1e-30), dtype=float) / total)


def contrast(pixels: ComplexArray, *, of: Scale = "power") -> float:
    """Standard deviation over mean; higher is sharper. That of the power of noise is 1."""
    values = _relative(pixels, of)
    return float(values.std(dtype=float) / values.mean(dtype=float))


def peak_db(pixels: ComplexArray) -> float:
    """Power of the strongest pixel, in dB above one squared unit of the samples."""
    return float(20 * np.log10(max(np.abs(pixels).max(), np.finfo(np.float32).tiny)))


def _relative(pixels: ComplexArray, of: Scale) -> FloatArray:
    """Scaled to a peak of 1, so that no unit overflows float32. A blank image counts as flat."""
    if of not in ("power", "magnitude"):
        raise ValueError(f"of must be 'power' or 'magnitude', not {of!r}")
    magnitude = np.abs(pixels)
    peak = magnitude.max()
    relative = magnitude / peak if peak else np.ones_like(magnitude)
    return np.square(relative) if of == "power" else relative
