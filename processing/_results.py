"""What `compensate` and `focus` return."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ._arrays import ComplexArray, FloatArray
from ._history import PhaseHistory
from ._quality import Quality


@dataclass(frozen=True)
class Step:
    """One method that ran. `reason` says why `auto` chose it, and is empty for a named method."""

    stage: Literal["align", "autofocus", "former"]
    method: str
    seconds: float
    reason: str = ""


@dataclass(frozen=True, eq=False)
class Motion:
    """The outcome of translational motion compensation.

    Attributes:
        history: The input times a unit-modulus correction.
        radial_range_m: The estimated motion, shape (pulses,), zero at mid-dwell, positive away.
        target_found: False where the data cannot be told from noise.
    """

    history: PhaseHistory
    radial_range_m: FloatArray
    target_found: bool = True
    steps: tuple[Step, ...] = ()
    estimates: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Image:
    """A target in one piece, as it stood at mid-dwell.

    Attributes:
        pixels: complex64, [cross-range, range]. A focused scatterer of amplitude a peaks at a.
        range_m: Ascending and absolute.
        doppler_hz: Ascending; approaching is positive.
        cross_range_m: Grows with Doppler. None where the rotation is not known.
    """

    pixels: ComplexArray
    range_m: FloatArray
    doppler_hz: FloatArray
    cross_range_m: FloatArray | None = None


@dataclass(frozen=True, eq=False)
class FocusResult:
    """An image, and how it came about.

    Attributes:
        estimates: What the data told of the motion, by name with its unit.
        before: Quality of the plain range-Doppler image of the input.
        after: Quality of `image`, referred to the pixels of that one so that the two compare.
        target_found: False where the data cannot be told from noise.
        notes: Sentences for the user, such as why the image has no scale in metres.
    """

    image: Image
    motion: Motion
    estimates: Mapping[str, float]
    steps: tuple[Step, ...]
    before: Quality
    after: Quality
    target_found: bool
    notes: tuple[str, ...] = ()
