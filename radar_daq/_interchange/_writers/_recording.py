"""A recording as MAT or SigMF, with all that it takes to import it again."""

import hashlib
import json
import math
import tarfile
import tempfile
from collections.abc import Iterator
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from ..._base import Listener, RadarDaqError, check_output, new_file, progress
from ..._store import MAX_ARRAY_BYTES, Pulses, Recording, columns_of, open_recording, sample_axis

KEY = "radar_daq"
"""The name of our SigMF extension, and of our variable in a MAT file."""

_PAIR = (".sigmf-meta", ".sigmf-data")
_MAX_SIGMF_HZ = 1e12  # the largest frequency that SigMF's schema allows


def export_recording(
    source: Path, output: Path, overwrite: bool, listener: Listener
) -> tuple[Path, ...]:
    suffix = output.suffix.lower()
    if suffix not in (".mat", ".sigmf", *_PAIR):
        raise RadarDaqError(
            f"{output}: a recording exports to .mat, .sigmf-meta (with its .sigmf-data) or .sigmf "
            "(both in one archive). For a picture, run `radar-daq image` first."
        )
    files = tuple(map(output.with_suffix, _PAIR)) if suffix in _PAIR else (output,)
    for file in files:
        check_output(file, overwrite=overwrite, inputs=(source,))
    with open_recording(source) as opened, new_file(files[0], overwrite=overwrite) as scratch:
        if suffix == ".mat":
            _write_recording_mat(opened, scratch)
        elif suffix == ".sigmf":
            _write_archive(opened, scratch, output.stem, listener)
        else:
            with new_file(files[1], overwrite=overwrite) as data:
                _write_sigmf(opened, scratch, data, listener)
    return files


def _about(recording: Recording) -> dict[str, Any]:
    first = recording.read(slice(1))
    return {
        "id": recording.id,
        "header": asdict(recording.header),
        "pulse_shape": recording.pulse_shape,
        "sample_type": recording.sample_type.name,
        "volts_per_code": first.volts_per_code,
        "offset_v": first.offset_v,
        "ending": recording.ending,
        "ending_message": recording.ending_message,
        "warnings": recording.warnings,
    }


def _write_recording_mat(recording: Recording, path: Path) -> None:
    from scipy.io import savemat

    size = recording.pulses * math.prod(recording.pulse_shape) * recording.sample_type.itemsize
    if size > MAX_ARRAY_BYTES:
        raise RadarDaqError(
            f"{recording.path} holds {size / 1e6:,.0f} MB, and the limit for MAT is "
            f"{MAX_ARRAY_BYTES / 1e6:,.0f} MB. MATLAB's h5read opens the recording itself."
        )
    whole, waveform = recording.read(), recording.header.waveform
    name, _, axis = sample_axis(waveform, recording.pulse_shape[0])
    content = {
        "samples": whole.samples,
        "volts_per_code": whole.volts_per_code,
        "offset_v": whole.offset_v,
        name: axis,
        **{name: values[:, None] for name, values in columns_of(whole).items()},
        "waveform": {name: value for name, value in asdict(waveform).items() if value is not None},
        KEY: json.dumps(_about(recording)),
    }
    with path.open("wb") as file:
        savemat(file, content)


def _write_archive(recording: Recording, path: Path, name: str, listener: Listener) -> None:
    with tempfile.TemporaryDirectory(prefix=".", dir=path.parent) as scratch:
        meta, data = (Path(scratch, name + suffix) for suffix in _PAIR)
        _write_sigmf(recording, meta, data, listener)
        with tarfile.open(path, "w") as archive:
            archive.add(scratch, name)


def _write_sigmf(recording: Recording, meta: Path, data: Path, listener: Listener) -> None:
    """Each pulse is a SigMF capture segment, since sampling is not continuous between pulses."""
    header, kind = recording.header, recording.sample_type
    paired = kind.kind == "c" or recording.pulse_shape[1:] == (2,)
    if kind.kind in "iu" and kind.itemsize == 8:
        kind = np.dtype(float)  # SigMF has no integers of 64 bits
    part = np.empty(0, kind).real.dtype
    digest, captures = hashlib.sha512(), list[dict[str, Any]]()
    with data.open("wb") as file:
        for block in recording.blocks():
            samples = np.ascontiguousarray(block.samples, kind.newbyteorder("<"))
            digest.update(samples.data)
            file.write(samples.data)
            captures += _captures(recording, block, len(captures))
            listener(progress("Exporting", len(captures), recording.pulses))
    about: dict[str, Any] = {
        "core:version": "1.2.0",
        "core:datatype": f"{'rc'[paired]}{part.kind}{8 * part.itemsize}"
        + "_le" * (part.itemsize > 1),
        "core:sha512": digest.hexdigest(),
        "core:recorder": f"radar-daq {recording.software_version}",
        "core:description": header.notes or f"Radar pulses, {header.waveform.domain} domain",
        "core:extensions": [{"name": KEY, "version": "1.0.0", "optional": True}],
        f"{KEY}:recording": _about(recording),
    }
    if header.waveform.sample_rate_hz:
        about["core:sample_rate"] = header.waveform.sample_rate_hz
    if started := _sigmf_time(header.started_utc):
        captures[0]["core:datetime"] = started
    with meta.open("w", encoding="utf-8") as text:
        json.dump({"global": about, "captures": captures, "annotations": []}, text, indent=1)


def _captures(recording: Recording, block: Pulses, first: int) -> Iterator[dict[str, Any]]:
    carrier_hz = recording.header.waveform.carrier_hz
    columns = {f"{KEY}:{name}": values.tolist() for name, values in columns_of(block).items()}
    for row in range(len(block.samples)):
        yield {
            "core:sample_start": (first + row) * recording.pulse_shape[0],
            **({"core:frequency": carrier_hz} if carrier_hz <= _MAX_SIGMF_HZ else {}),
            **{name: values[row] for name, values in columns.items()},
        }


def _sigmf_time(iso: str) -> str | None:
    try:
        return datetime.fromisoformat(iso).astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
    except ValueError:
        return None
