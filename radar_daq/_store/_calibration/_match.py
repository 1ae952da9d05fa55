"""Whether two captures, or a capture and a calibration, share the same set-up."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..._base import RadarDaqError
from ..._config import Waveform, format_quantity
from .._recording import Header
from ._model import Calibration

_GAINS = (
    ("generator", "power_dbm"),
    ("awg", "amplitude_v"),
    ("digitizer", "range_v"),
    ("digitizer", "channels"),
)
# These may differ: a calibration holds in any range window, at the sample rate that it needs.
WINDOW = ("near_m", "far_m", "sample_rate_hz", "averaging")
_KINDS = {"beat": "lfmcw", "if": "pulsed", "steps": "stepped"}


def gain_settings(instruments: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    """The settings that affect gain, by configuration key. An imported recording has none."""
    return {
        f"{role}.{key}": instruments[role][key]
        for role, key in _GAINS
        if key in instruments.get(role, {})
    }


def kind_of(waveform: Waveform) -> str:
    """The waveform's `kind` in a configuration, or its domain if no kind has that domain."""
    return _KINDS.get(waveform.domain, waveform.domain)


def setup_values(waveform: Waveform, settings: Mapping[str, Any], *ignored: str) -> dict[str, Any]:
    """The values that must agree between two captures, by key, less the `ignored` fields."""
    values = {"kind": kind_of(waveform)} | asdict(waveform)
    values["baseband"] = bool(waveform.baseband)  # a calibration reads an unstated band from bin 0
    kept = {key: value for key, value in values.items() if key not in ("domain", *ignored)}
    return {f"waveform.{key}": value for key, value in kept.items()} | dict(settings)


def differences(first: Mapping[str, Any], second: Mapping[str, Any]) -> str:
    """Each value of `first` that `second` does not share, in words; "" if there is none."""
    keys = [key for key in {**first, **second} if not _same(first.get(key), second.get(key))]
    if "waveform.kind" in keys:
        keys = ["waveform.kind"]  # the other differences follow from this one
    return "; ".join(
        f"{key} = {_format_value(key, first.get(key))}, not {_format_value(key, second.get(key))}"
        for key in keys
    )


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, int | float) and isinstance(second, int | float):
        return math.isclose(first, second, rel_tol=1e-7)
    return _as_list(first) == _as_list(second)


def _format_value(key: str, value: Any) -> str:
    if not isinstance(value, float):
        return "unstated" if value is None else str(_as_list(value))
    unit = {"hz": "Hz", "s": "s"}.get(key.rpartition("_")[2])
    return format_quantity(value, unit, 8) if unit and math.isfinite(value) else f"{value:.8g}"


def _as_list(value: Any) -> Any:
    """Tuples as lists, so that a live setting equals the same one read from a file."""
    return list(value) if isinstance(value, tuple) else value


def check_fit(calibration: Calibration, path: Path, header: Header, name: object) -> list[str]:
    """Refuse a calibration whose set-up differs from `header`'s, and return any warnings.

    `path` and `name` identify the calibration and the capture in the messages.
    """
    theirs = setup_values(header.waveform, gain_settings(header.instruments), *WINDOW)
    ours = setup_values(calibration.waveform, calibration.settings, *WINDOW)
    if found := differences(ours, theirs):
        raise RadarDaqError(
            f"The calibration {path} does not fit {name}: it was made with {found}. Calibrate "
            "with the same waveform and gain settings."
        )
    if calibration.simulated != header.simulated:
        bench = "a simulated" if calibration.simulated else "a real"
        raise RadarDaqError(f"The calibration {path} is of {bench} bench, and {name} is not.")
    notes = [
        f"The {role} is not the one that was calibrated: serial {serial}, not {own['serial']}."
        for role, own in calibration.instruments.items()
        if role != "positioner"
        and (serial := header.instruments.get(role, {}).get("serial")) != own.get("serial", serial)
    ]
    then_hz, now_hz = (
        each.instruments.get("awg", {}).get("sample_rate_hz") for each in (calibration, header)
    )
    if then_hz and now_hz and not _same(then_hz, now_hz):
        notes.append(
            f"The AWG was calibrated at {format_quantity(then_hz, 'Hz')}, not "
            f"{format_quantity(now_hz, 'Hz')}, so its droop across the band differs."
        )
    if not calibration.passed:
        notes.append("The calibration failed its limits.")
    if not has_background(calibration, header.waveform):
        notes.append("The background stays in: the calibration has it for another range window.")
    return notes


def ranges_repeat(waveform: Waveform) -> bool:
    """Whether range is ambiguous, as it is for samples at discrete frequencies."""
    return waveform.domain not in ("beat", "if")


def has_background(calibration: Calibration, recorded: Waveform) -> bool:
    """Whether the calibration's empty scene covers the recorded range window."""
    if ranges_repeat(recorded) or recorded.near_m is None or recorded.far_m is None:
        return True
    background = calibration.background
    edges_m = (
        edge_m + calibration.response.delay_m for edge_m in (recorded.near_m, recorded.far_m)
    )
    reach_m = background.range_window_m / 2
    return calibration.waveform == recorded or all(
        abs(edge_m - background.reference_range_m) < reach_m for edge_m in edges_m
    )
