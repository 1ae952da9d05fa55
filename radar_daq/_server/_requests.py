"""The models of the API's requests. None can name an instrument's address or a path."""

from typing import Annotated, TypeAlias

from pydantic import BeforeValidator, Field, StrictBool

from processing import AlignMethod, AutofocusMethod, Former, Window

from .._config import Name, Notes, Section, Settings, parse_quantity

LONGEST_PREVIEW_S = 300


def _in(unit: str) -> BeforeValidator:
    return BeforeValidator(lambda value: parse_quantity(value, unit))


Seconds: TypeAlias = Annotated[float, _in("s")]
Metres: TypeAlias = Annotated[float, _in("m")]
Degrees: TypeAlias = Annotated[float, _in("deg")]


class SettingsRequest(Section):
    settings: Settings = Field(default={})


class PreviewRequest(SettingsRequest):
    duration_s: Seconds = Field(default=0, ge=0, le=LONGEST_PREVIEW_S)
    """How long to keep looking. With 0 it looks once."""


class AcquisitionRequest(SettingsRequest):
    name: Name = ""
    """Goes into the recording's id, after the time."""
    notes: Notes = ""
    image: StrictBool = False
    """Whether an image job follows."""


class CalibrationRequest(SettingsRequest):
    prompts: StrictBool | None = None
    """Whether to wait for the operator to set each scene. Left out, it does on a real bench."""


class PointingRequest(Section):
    azimuth_deg: Degrees = Field(ge=-3600, le=3600)
    elevation_deg: Degrees | None = Field(default=None, ge=-90, le=180)


class ImageRequest(Section):
    """Changes to the recipe that the recording came with."""

    recipe: str | None = Field(default=None, max_length=4096)
    """The id of an image, to change its recipe instead."""
    align: AlignMethod | None = None
    autofocus: AutofocusMethod | None = None
    former: Former | None = None
    window: Window | None = None
    oversample: float | None = Field(default=None, ge=1, le=8, strict=True)
    start_s: Seconds | None = Field(default=None, ge=0)
    stop_s: Seconds | None = Field(default=None, gt=0)
    near_m: Metres | None = None
    far_m: Metres | None = None
    remove_clutter: StrictBool | None = None
    remove_interference: StrictBool | None = None
    estimate_missing: StrictBool | None = None
    correct_sweep: StrictBool | None = None
    separate_targets: StrictBool | None = None
    target: int | None = Field(default=None, ge=1, strict=True)
    """Which of an image's `targets` to focus, from 1 for the strongest."""
    calibration: Name | None = None
    """The id of a calibration that this server made, or "none"."""
