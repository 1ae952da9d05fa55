"""What an image file holds."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from processing import TRACK_ONLY_NOTE, Image, Quality, Step, Target, Verdict

from ..._config import Recipe

Floats = NDArray[np.floating]


@dataclass(frozen=True)
class Source:
    """The recording that an image was made from, as it stood then."""

    name: str
    id: str
    sha256: str  # of the whole file
    size_bytes: int
    modified_ns: int
    started_utc: str
    pulses: int
    carrier_hz: float  # these three as recorded, whatever the recipe overrides
    bandwidth_hz: float
    prf_hz: float
    notes: str


@dataclass(frozen=True)
class Span:
    """The data that went into an image. Times count from the recording's first pulse."""

    start_s: float
    stop_s: float
    pulses: int
    near_m: float
    far_m: float
    clutter_removed: bool


@dataclass(frozen=True, eq=False)
class Profiles:
    """Range profiles thinned for display: `power_db` is [time, range], and NaN in gaps."""

    power_db: Floats
    time_s: Floats
    range_m: Floats
    angle_deg: Floats | None = None  # of each row, where the angles are known


@dataclass(frozen=True)
class CalibrationUsed:
    """The calibration that an image was made with."""

    name: str
    id: str
    sha256: str  # of the whole file
    created_utc: str


@dataclass(frozen=True, eq=False)
class Rcs:
    """The cross-section of all that is in the range gate: `rcs_dbsm` is [angle, frequency].

    It is NaN where a sample was blanked or estimated, and so not measured.
    """

    rcs_dbsm: Floats
    angle_deg: Floats
    frequency_hz: Floats


@dataclass(frozen=True, eq=False)
class ImageFile:
    """An image, and all that it takes to judge it, draw it and make it again.

    Attributes:
        image: The complex pixels, shape (cross-range, range), with their axes.
        recipe: The recipe as it was asked for. What `auto` chose is in `span` and `steps`.
        recording: The identity and radar parameters of the recording.
        span: The times and ranges that were imaged.
        steps: The methods that ran, with the reason for each and the time it took.
        estimates: The estimated motion, by names that end in their unit.
        before: The quality of the plain range-Doppler image of `span`.
        after: The quality of `image`.
        profiles_before: Range profiles of all that was read, which may be more than `span`.
        profiles_after: Range profiles of `span` after motion compensation.
        target_found: False where the data cannot be told from noise.
        simulated: Whether the recording came from a simulated bench.
        notes: Warnings and remarks on how the image was made.
        software_version: The version of radar-daq that made it.
        created_utc: When it was made, in ISO 8601.
        calibration: The calibration applied, if any. A pixel's squared magnitude is then in square
            metres.
        rcs: RCS against angle and frequency. Only a calibrated scan has it.
        verdict: "focused", "doubtful" or "no-target", from checks of the image against its data.
            None in a file from before there were verdicts.
        verdict_reasons: Why, in sentences. Those of a doubtful image are among the `notes` too.
        targets: Each target's `range_m`, `speed_m_s` and `strength_db`, the strongest first. The
            image shows number `recipe.target`, from 1. Empty in a file that does not list them.
        uncleaned: The image with nothing removed or estimated, on axes of its own. None where
            nothing was.
    """

    image: Image
    recipe: Recipe
    recording: Source
    span: Span
    steps: tuple[Step, ...]
    estimates: Mapping[str, float]
    before: Quality
    after: Quality
    profiles_before: Profiles
    profiles_after: Profiles
    target_found: bool
    simulated: bool
    notes: tuple[str, ...]
    software_version: str
    created_utc: str
    calibration: CalibrationUsed | None = None
    rcs: Rcs | None = None
    verdict: Verdict | None = None
    verdict_reasons: tuple[str, ...] = ()
    targets: tuple[Target, ...] = ()
    uncleaned: Image | None = None

    @property
    def track_only(self) -> bool:
        """Whether the target's path in range is known, but its Doppler wraps and blurs it."""
        return TRACK_ONLY_NOTE in self.notes

    def summary(self) -> dict[str, Any]:
        """Describe the image in plain values.

        Returns:
            The image's "shape", and every other attribute but the arrays, by name.
        """
        return {
            "shape": list(self.image.pixels.shape),
            "target_found": self.target_found,
            "verdict": self.verdict,
            "verdict_reasons": list(self.verdict_reasons),
            "target": self.recipe.target,
            "targets": [asdict(target) for target in self.targets],
            "simulated": self.simulated,
            "span": asdict(self.span),
            "steps": [asdict(step) for step in self.steps],
            "estimates": dict(self.estimates),
            "before": asdict(self.before),
            "after": asdict(self.after),
            "notes": list(self.notes),
            "recipe": self.recipe.model_dump(mode="json", exclude_none=True),
            "recording": asdict(self.recording),
            "calibration": self.calibration and asdict(self.calibration),
            "software_version": self.software_version,
            "created_utc": self.created_utc,
        }
