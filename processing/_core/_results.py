"""What the methods and `auto` return."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from .._numerics import ComplexArray, FloatArray
from ._history import PhaseHistory
from ._quality import Quality

Verdict = Literal["focused", "doubtful", "no-target"]


@dataclass(frozen=True)
class Step:
    """One method that ran.

    Attributes:
        stage: What kind of method it is.
        method: Its name.
        seconds: How long it took.
        reason: Why `auto` chose it; empty for a method that was named.
    """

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
        steps: The methods that ran, in order.
        estimates: What the data told of the motion, by name with its unit.
    """

    history: PhaseHistory
    radial_range_m: FloatArray
    target_found: bool = True
    steps: tuple[Step, ...] = ()
    estimates: Mapping[str, float] = field(default_factory=dict)


def unmoved(history: PhaseHistory) -> Motion:
    """The outcome that leaves the data as they are."""
    return Motion(history, np.zeros(history.pulses))


@dataclass(frozen=True, eq=False)
class Image:
    """A target as it stood at mid-dwell.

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
class Selection:
    """The pulses and ranges that `auto` chose to image.

    Attributes:
        gated: All the coherent pulses, cleaned and cut to the range gate.
        first_pulse: The index of the first of them in the input.
        cpi: The coherent processing interval, as a slice of `gated`.
        clutter_removed: Whether static echoes were subtracted.
        estimates: `track_start_m` and `track_speed_m_s` of a target that was picked out of clutter.
        reasons: Why each choice was made, under "burst", "clutter", "gate" and "cpi".
    """

    gated: PhaseHistory
    first_pulse: int
    cpi: slice
    clutter_removed: bool
    estimates: Mapping[str, float]
    reasons: Mapping[str, str]

    @property
    def history(self) -> PhaseHistory:
        """The CPI alone: what is focused."""
        return self.gated.select(self.cpi)


@dataclass(frozen=True)
class Target:
    """One of the targets in the beam.

    Attributes:
        range_m: Of the middle of its echo at mid-dwell, absolute.
        speed_m_s: Its range rate then, positive away.
        strength_db: The mean power of its echo, in dB above one squared unit of the samples.
    """

    range_m: float
    speed_m_s: float
    strength_db: float


@dataclass(frozen=True, eq=False)
class FocusResult:
    """An image, and how it came about.

    Attributes:
        image: The image.
        motion: The translation that was removed, and the history without it.
        estimates: What the data told of the motion, by name with its unit.
        steps: The methods that ran, in order, each with the reason that `auto` had.
        before: Quality of the plain range-Doppler image of the input.
        after: Quality of `image`, referred to the pixels of that one so that the two compare.
        target_found: False where the data cannot be told from noise.
        notes: Sentences for the user, such as why the image has no scale in metres.
        selection: The data that `image_target` chose. None from `focus`, which takes them all.
        verdict: Whether the image passed the checks against its data. `focus` always gives one.
        verdict_reasons: Why, in sentences for the user. Those of a doubtful image say what to try
            next, and are among the `notes` too.
        targets: All that `image_target` found, strongest first. `AutoOptions.target` says which is
            in the image.
        uncleaned: The image that the data give with nothing removed or estimated, on the same
            motion. None where `image_target` did neither.
    """

    image: Image
    motion: Motion
    estimates: Mapping[str, float]
    steps: tuple[Step, ...]
    before: Quality
    after: Quality
    target_found: bool
    notes: tuple[str, ...] = ()
    selection: Selection | None = None
    verdict: Verdict | None = None
    verdict_reasons: tuple[str, ...] = ()
    targets: tuple[Target, ...] = ()
    uncleaned: Image | None = None
