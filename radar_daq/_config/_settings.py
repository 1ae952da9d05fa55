"""The settings that a campaign or an API request may change: no address, limit or path."""

import difflib
import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, TypeAlias, get_args

from pydantic import BeforeValidator, Field, StrictFloat, StrictInt, StringConstraints

from .._base import RadarDaqError
from ._model import Config

Setting: TypeAlias = Literal[
    "waveform.carrier_hz",
    "waveform.bandwidth_hz",
    "waveform.prf_hz",
    "waveform.settling_s",
    "waveform.pulse_s",
    "waveform.start_hz",
    "waveform.step_hz",
    "waveform.steps",
    "waveform.step_rate_hz",
    "capture.pulses",
    "capture.near_m",
    "capture.far_m",
    "capture.burst_pulses",
    "generator.power_dbm",
    "digitizer.range_v",
    "digitizer.sample_rate_hz",
    "positioner.azimuth_deg",
    "positioner.elevation_deg",
    "scan.start_deg",
    "scan.stop_deg",
    "scan.step_deg",
]
SETTINGS: tuple[Setting, ...] = get_args(Setting)


def _allowed(settings: Any) -> Any:
    if not isinstance(settings, Mapping):
        return settings
    dotted = dict(_dotted(settings))
    for key, value in dotted.items():
        if key not in SETTINGS:
            close = difflib.get_close_matches(key[:100], SETTINGS, 1, 0.85)
            hint = f"{close[0]} can" if close else f"These can: {', '.join(SETTINGS)}"
            raise ValueError(f"{key[:100]!r} cannot be changed here. {hint}")
        if isinstance(value, bool) or not isinstance(value, int | float | str):
            raise ValueError(f'{key} takes a number, or text such as "20 us"')
    return dotted


def _dotted(settings: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from ((f"{key}.{inner}", item) for inner, item in value.items())
        else:
            yield key, value


Quantity: TypeAlias = StrictInt | StrictFloat | Annotated[str, StringConstraints(max_length=100)]
Settings: TypeAlias = Annotated[
    dict[Setting, Quantity],
    BeforeValidator(_allowed),
    Field(description='Changes to the configuration, as in {"capture.pulses": 500}.'),
]
Name: TypeAlias = Annotated[str, StringConstraints(max_length=100)]
Notes: TypeAlias = Annotated[str, StringConstraints(max_length=3000)]


def with_settings(config: Config, settings: Mapping[Setting, Any], notes: str = "") -> Config:
    """The configuration of one capture. `notes` are added to those that it has."""
    changes: dict[str, Any] = {str(key): value for key, value in settings.items()}
    for key in changes:
        if getattr(config, table := key.partition(".")[0]) is None:
            raise RadarDaqError(f"{key} cannot be set: the configuration has no [{table}].")
    if notes:
        changes["capture.notes"] = "\n".join(filter(None, [config.capture.notes, notes]))
    return config.changed(changes)


def slug(name: str) -> str:
    """A name reduced to words and hyphens that are safe in a file name on any system."""
    words = re.findall(r"\w+", unicodedata.normalize("NFC", name))
    return "-".join(words).encode()[:60].decode(errors="ignore")
