"""The recipe: every setting that decides how a recording is imaged."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self, get_args

import tomli_w
from pydantic import Field, PositiveFloat, ValidationInfo, field_validator, model_validator

from ._toml import Section, parse_toml, validate, with_changes

UNCALIBRATED = "none"


class Overrides(Section):
    """What to use in place of a recording's wrong metadata."""

    carrier_hz: PositiveFloat | None = None
    bandwidth_hz: PositiveFloat | None = None
    prf_hz: float | None = Field(default=None, ge=1e-6, le=1e9)
    """Stretches the recorded pulse times."""
    sample_rate_hz: PositiveFloat | None = None
    sweep_s: PositiveFloat | None = None
    reference_range_m: float | None = Field(default=None, ge=-1e10, le=1e10)
    conjugate: bool | None = None
    """Whether the phase has the opposite sign to the convention."""
    falling: bool | None = None
    """Whether the frequency falls from sample to sample."""
    baseband: bool | None = None
    """Whether the spectrum of range profiles is centred on zero, rather than starting at bin 0."""


class Recipe(Section):
    """How to make an image. Whatever is left out is decided from the data.

    Attributes:
        align: The range alignment method, as for `processing.focus`.
        autofocus: The autofocus method.
        former: The image former.
        window: The taper.
        oversample: The least number of pixels in a resolution cell.
        start_s: The start of the time span to image, counted from the first pulse.
        stop_s: The end of that span.
        near_m: The near edge of the range gate, in absolute range.
        far_m: Its far edge.
        remove_clutter: Whether to remove static echoes. Left out, they are removed if they hide a
            moving target.
        remove_interference: Whether to blank samples that other transmitters have spoilt.
        estimate_missing: Whether to estimate what gaps, blanks and a clutter notch took away.
        correct_sweep: Whether to autofocus across frequency.
        separate_targets: Whether to look for further targets, and take each out of the others'
            images.
        target: Which target to image, from 1 for the strongest.
        calibration: A calibration file, or "none". Left out, it is the one that the recording's
            configuration names.
        overrides: Values to use in place of a recording's wrong metadata.
    """

    align: str = "auto"
    autofocus: str = "auto"
    former: str = "auto"
    window: str = "taylor"
    oversample: float = Field(default=2, ge=1, le=64)
    start_s: float | None = Field(default=None, ge=0)
    stop_s: PositiveFloat | None = None
    near_m: float | None = None
    far_m: float | None = None
    remove_clutter: bool | None = None
    remove_interference: bool | None = None
    estimate_missing: bool | None = None
    correct_sweep: bool | None = None
    separate_targets: bool | None = None
    target: int = Field(default=1, ge=1)
    calibration: str | None = Field(default=None, min_length=1)
    overrides: Overrides = Overrides()

    @field_validator("align", "autofocus", "former", "window")
    @classmethod
    def _known_method(cls, name: str, info: ValidationInfo) -> str:
        if name not in (names := method_names(str(info.field_name))):
            raise ValueError(f"should be one of {', '.join(names)}")
        return name

    @field_validator("calibration", mode="before")
    @classmethod
    def _path_as_text(cls, value: object) -> object:
        return str(value) if isinstance(value, Path) else value

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for first, last in (("start_s", "stop_s"), ("near_m", "far_m")):
            low, high = getattr(self, first), getattr(self, last)
            if low is not None and high is not None and low >= high:
                raise ValueError(f"{first} = {low:g} must be less than {last} = {high:g}")
        return self

    @model_validator(mode="after")
    def _target_can_be_found(self) -> Self:
        if self.target > 1 and self.separate_targets is False:
            raise ValueError(
                f"target = {self.target} needs the targets separated: leave out --one-target "
                "(separate_targets = false)"
            )
        return self

    def methods(self) -> dict[str, Any]:
        """Give the part of the recipe that `processing.focus` takes.

        Returns:
            Its keyword arguments `align`, `autofocus`, `former`, `window` and `oversample`.
        """
        return self.model_dump(include={"align", "autofocus", "former", "window", "oversample"})

    def changed(self, changes: Mapping[str, Any]) -> "Recipe":
        """Make a copy with other values.

        Args:
            changes: Values by dotted key, as in `{"overrides.prf_hz": "2 kHz"}`. None restores a
                key's default.

        Returns:
            The new recipe.

        Raises:
            RadarDaqError: A key is unknown, or a value is invalid.
        """
        return validate(Recipe, with_changes(self.model_dump(), changes), "The recipe")

    def to_toml(self) -> str:
        """Write the recipe as TOML.

        Returns:
            Text that reads back as this recipe.
        """
        # The default target is left out, so that a release without that key reads the text too.
        unsaid = {"target"} if self.target == 1 else None
        values = self.model_dump(mode="json", exclude=unsaid, exclude_none=True)
        return tomli_w.dumps({key: value for key, value in values.items() if value != {}})


def parse_recipe(text: str, source: object, folder: Path | None = None) -> Recipe:
    """The recipe in a TOML text: all of it, or the `[imaging]` table of a configuration.

    A relative path to a calibration is taken from `folder`.
    """
    data = parse_toml(text, source)
    data = with_paths_from(folder, data) if folder else data
    if "imaging" not in data and "waveform" not in data:
        return validate(Recipe, data, source)
    recipe = validate(_Configuration, {"imaging": data.get("imaging", {})}, source).imaging
    return recipe.changed({"calibration": named_calibration(data)})


def named_calibration(configuration: Mapping[str, Any]) -> Any:
    """A configuration's calibration: `imaging.calibration`, else `calibration.file`."""
    return _at(configuration, "imaging.calibration") or _at(configuration, "calibration.file")


def with_paths_from(folder: Path, data: Mapping[str, Any]) -> dict[str, Any]:
    """A recipe or a configuration, with the path of its calibration made absolute."""
    paths = {
        key: str((folder / value).absolute())
        for key in ("calibration", "calibration.file", "imaging.calibration")
        if isinstance(value := _at(data, key), str | Path) and value not in ("", UNCALIBRATED)
    }
    return with_changes(data, paths)


def method_names(stage: str) -> tuple[str, ...]:
    """The values that `align`, `autofocus`, `former` or `window` can take."""
    from processing import AlignMethod, AutofocusMethod, Former, Window

    names = {"align": AlignMethod, "autofocus": AutofocusMethod, "former": Former, "window": Window}
    return get_args(names[stage])


def _at(data: Any, dotted: str) -> Any:
    for key in dotted.split("."):
        data = data.get(key) if isinstance(data, Mapping) else None
    return data


class _Configuration(Section):
    imaging: Recipe
