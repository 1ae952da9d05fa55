"""The calibration file. docs/calibration.md gives its layout, which may only be added to."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from processing import PhaseHistory
from processing.calibration import Imbalance, PointResponse, Reference, Response

from ..._base import PathLike
from .. import _hdf5
from .._recording import read_waveform
from ._captions import calibration_line
from ._model import Calibration, CaptureInfo, Check, Drift

# By dataset: its units and long name.
_LABELS = {
    "frequency_hz": ("Hz", "Frequency"),
    "gain_db": ("dB", "Volts from one square metre at one metre"),
    "phase_rad": ("rad", "Phase, without the delay and the sweep's error"),
    "sweep_error_hz": ("Hz", "Frequency sent, less that meant"),
    "samples": ("V", "Mean phase history of the empty scene"),
}
_CURVES = ("gain_db", "phase_rad", "sweep_error_hz")
_MAX_ARRAY_BYTES = 100_000_000


def write_calibration(calibration: Calibration, path: Path) -> None:
    response, background = calibration.response, calibration.background
    tables: dict[str, Any] = {
        "waveform": calibration.waveform,
        "reference": calibration.reference,
        "imbalance": calibration.imbalance,
        "report/before": calibration.before,
        "report/after": calibration.after,
        "drift": calibration.drift,
        **{f"report/checks/{name}": check for name, check in calibration.checks.items()},
        **{f"captures/{name}": capture for name, capture in calibration.captures.items()},
    }
    with h5py.File(path, "x", libver=_hdf5.LIBVER) as file:
        root = {
            "id": calibration.id,
            "description": calibration_line(calibration),
            "created_utc": calibration.created_utc,
            "software_version": calibration.software_version,
            "simulated": calibration.simulated,
            "passed": calibration.passed,
            "settings": json.dumps(calibration.settings),
            "notes": "\n".join(calibration.notes),
        }
        _hdf5.stamp(file, _hdf5.CALIBRATION, root)
        for name, values in tables.items():
            if values is not None:
                _hdf5.write_attributes(file.create_group(name), asdict(values))
        instruments = json.dumps(calibration.instruments)
        _hdf5.write_attributes(file["captures"], {"instruments": instruments})
        _write_curves(
            file.create_group("response"),
            response.frequencies_hz,
            {name: getattr(response, name) for name in _CURVES},
            delay_s=response.delay_s,
            zero_beat_m=response.zero_beat_m,
        )
        _write_curves(
            file.create_group("background"),
            background.frequencies_hz,
            {"samples": background.samples[0]},
            reference_range_m=background.reference_range_m,
            margin_m=calibration.margin_m,
        )


def read_calibration(path: PathLike) -> Calibration:
    """Read the whole of a calibration file, and check its checksums.

    Args:
        path: A file that `calibrate` or `calibrate_recordings` wrote.

    Returns:
        The calibration.

    Raises:
        RadarDaqError: The file is unreadable, damaged, of a newer version, or not a calibration.
    """
    with _hdf5.open_hdf5(path, _hdf5.CALIBRATION) as file, _hdf5.reading(path):
        response, background, captures = file["response"], file["background"], file["captures"]
        imbalance, checks = file.get("imbalance"), file["report/checks"]
        empty_hz, samples = _read_curves(background, "samples")
        frequencies_hz, gain_db, phase_rad, error_hz = _read_curves(response, *_CURVES)
        scalars = (_read_scalar(response, name) for name in ("delay_s", "zero_beat_m"))
        instruments = dict(json.loads(_hdf5.text(captures, "instruments")))
        return Calibration(
            id=_hdf5.text(file, "id"),
            created_utc=_hdf5.text(file, "created_utc"),
            software_version=_hdf5.text(file, "software_version"),
            simulated=bool(file.attrs["simulated"]),
            waveform=read_waveform(file["waveform"]),
            settings=dict(json.loads(_hdf5.text(file, "settings"))),
            instruments={role: dict(values) for role, values in instruments.items()},
            reference=_hdf5.read_fields(file["reference"], Reference),
            captures={
                name: _hdf5.read_fields(captures[name], CaptureInfo)
                for name in ("empty", "reference")
            },
            response=Response(frequencies_hz, gain_db, phase_rad, error_hz, *scalars),
            imbalance=None if imbalance is None else _hdf5.read_fields(imbalance, Imbalance),
            background=PhaseHistory(
                samples[None], empty_hz, np.zeros(1), _read_scalar(background, "reference_range_m")
            ),
            margin_m=_read_scalar(background, "margin_m"),
            before=_hdf5.read_fields(file["report/before"], PointResponse),
            after=_hdf5.read_fields(file["report/after"], PointResponse),
            checks={name: _hdf5.read_fields(group, Check) for name, group in checks.items()},
            drift=_hdf5.read_fields(file["drift"], Drift) if "drift" in file else None,
            notes=tuple(_hdf5.text(file, "notes").splitlines()),
        )


def _write_curves(
    group: h5py.Group, frequencies_hz: Any, curves: Mapping[str, Any], **attributes: float
) -> None:
    _hdf5.write_attributes(group, attributes)
    for name, values in {"frequency_hz": frequencies_hz, **curves}.items():
        _hdf5.label(group.create_dataset(name, data=values, fletcher32=True), *_LABELS[name])
    group["frequency_hz"].make_scale("frequency_hz")
    for name in curves:
        group[name].dims[0].attach_scale(group["frequency_hz"])


def _read_curves(group: h5py.Group, *names: str) -> list[Any]:
    """The frequencies, then the named values at each."""
    curves: list[Any] = []
    for name in ("frequency_hz", *names):
        item, kinds = group[name], "c" if name == "samples" else "f"
        if not (isinstance(item, h5py.Dataset) and item.dtype.kind in kinds and item.ndim == 1):
            raise ValueError(f"{item.name} is not a row of numbers")
        curves.append(_hdf5.read_array(item, _MAX_ARRAY_BYTES))
        if len(item) != len(curves[0]) or not np.isfinite(curves[-1]).all():
            raise ValueError(f"{item.name} does not hold one finite value for each frequency")
    if len(curves[0]) < 2 or np.any(np.diff(curves[0]) <= 0):
        raise ValueError(f"{group.name}/frequency_hz does not rise")
    return curves


def _read_scalar(group: h5py.Group, name: str) -> float:
    if not math.isfinite(value := float(_hdf5.plain(group.attrs[name]))):
        raise ValueError(f"{name} in {group.name} is {value}")
    return value
