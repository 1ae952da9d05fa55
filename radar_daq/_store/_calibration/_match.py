"""Whether two captures come from the same radar, set the same way."""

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
# A calibration holds at any range, and so at the sample rate that a range calls for.
WINDOW = ("near_m", "far_m", "sample_rate_hz")
_KINDS = {"beat": "lfmcw", "if": "pulsed", "steps": "stepped"}


def gain_settings(instruments: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    """By their keys in the configuration. An imported recording has none."""
    return {
        f"{role}.{key}": instruments[role][key]
        for role, key in _GAINS
        if key in instruments.get(role, {})
    }


def kind_of(waveform: Waveform) -> str:
    """As a configuration names it, if one can."""
    return _KINDS.get(waveform.domain, waveform.domain)


def set_up(waveform: Waveform, settings: Mapping[str, Any], *ignored: str) -> dict[str, Any]:
    """All that has to agree, by name."""
    values = {"kind": kind_of(waveform)} | asdict(waveform)
    kept = {key: value for key, value in values.items() if key not in ("domain", *ignored)}
    return {f"waveform.{key}": value for key, value in kept.items()} | dict(settings)


def differences(first: Mapping[str, Any], second: Mapping[str, Any]) -> str:
    """Each value of `first` that `second` does not share, in words; "" if there is none."""
    keys = [key for key in {**first, **second} if not _same(first.get(key), second.get(key))]
    if "waveform.kind" in keys:
        keys = ["waveform.kind"]  # the rest follows from it
    return "; ".join(
        f"{key} = {_text(key, first.get(key))}, not {_text(key, second.get(key))}" for key in keys
    )


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, int | float) and isinstance(second, int | float):
        return math.isclose(first, second, rel_tol=1e-7)
    return _listed(first) == _listed(second)


def _text(key: str, value: Any) -> str:
    if not isinstance(value, float):
        return "unstated" if value is None else str(_listed(value))
    unit = {"hz": "Hz", "s": "s"}.get(key.rpartition("_")[2])
    return format_quantity(value, unit, 8) if unit and math.isfinite(value) else f"{value:.8g}"


def _listed(value: Any) -> Any:
    """A file gives a list where the bench gave a tuple."""
    return list(value) if isinstance(value, tuple) else value


def check_fit(calibration: Calibration, path: Path, header: Header, name: object) -> list[str]:
    """Refuse a calibration of another set-up than `header`'s; return any lesser doubts."""
    theirs = set_up(header.waveform, gain_settings(header.instruments), *WINDOW)
    if found := differences(set_up(calibration.waveform, calibration.settings, *WINDOW), theirs):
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
    if not calibration.passed:
        notes.append("The calibration failed its limits.")
    if not has_background(calibration, header.waveform):
        notes.append("The background stays in: the calibration has it for another range window.")
    return notes


def ranges_repeat(waveform: Waveform) -> bool:
    """Whether the samples are of separate frequencies, so that no range is gated out."""
    return waveform.domain not in ("beat", "if")


def has_background(calibration: Calibration, recorded: Waveform) -> bool:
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
