"""The layout of a recording of format version 1. See docs/formats.md."""

import json
import uuid
from collections.abc import Sequence
from dataclasses import asdict, fields
from importlib.metadata import version
from typing import Any, get_args

import h5py
import numpy as np
from numpy.typing import NDArray

from ..._config import Domain, Waveform
from .._hdf5 import RECORDING, label, plain, stamp, text, write_attributes
from ._model import Ending, Header, Pulses

# One value a pulse, named as in `Pulses`: its type on disk, unit and meaning.
COLUMNS = {
    "time_s": ("<f8", "s", "Time of the trigger"),
    "delay_s": ("<f8", "s", "Delay from the trigger to the first sample"),
    "burst": ("<i4", "1", "Number of the burst; bursts are not coherent with each other"),
    "clipped": ("u1", "1", "1 where the digitizer clipped"),
    "angle_rad": ("<f8", "rad", "Aspect angle"),
}
_AXES = {
    "frequency_hz": "Frequency",
    "range_m": "Range",
    "sample_time_s": "Time from the first sample",
    "channel": "Channel",
}
MAX_PULSES = 20_000_000
MAX_PULSE_SAMPLES = 50_000_000

# A damaged byte loses its whole chunk, so chunks are as small as speed allows.
_CHUNK_BYTES, _CHUNK_PULSES, _COLUMN_CHUNK = 16_384, 16, 64
# These attributes get a fixed size at the start. If they grew, HDF5 would move part of the header
# to the end of the file, and nothing could be read from a truncated copy.
_ENDING_BYTES = {"ending": 15, "ending_message": 2000, "warnings": 3700}
_SPEED_OF_LIGHT_M_S = 299_792_458.0  # importing `processing` would slow every command's start


def columns_of(block: Pulses) -> dict[str, Any]:
    """Those of `COLUMNS` that a block has, by name."""
    return {name: values for name in COLUMNS if (values := getattr(block, name)) is not None}


def create(file: h5py.File, header: Header, first: Pulses) -> None:
    """Lay out an empty recording for pulses like `first`."""
    root = {
        "id": str(uuid.uuid4()),
        "software_version": version("radar-daq"),
        "started_utc": header.started_utc,
        "simulated": header.simulated,
        "notes": header.notes,
        "configuration": header.configuration,
        "instruments": _json(header.instruments),
        "origin": _json(header.origin),
    }
    stamp(file, RECORDING, root)
    for name, size in _ENDING_BYTES.items():
        kind = h5py.h5t.C_S1.copy()  # null-terminated, so that readers do not show the padding
        kind.set_size(size + 1)
        kind.set_cset(h5py.h5t.CSET_UTF8)
        h5py.h5a.create(file["/"].id, name.encode(), kind, h5py.h5s.create(h5py.h5s.SCALAR))
    write_ending(file, "interrupted", "", ())
    write_attributes(file.create_group("waveform"), asdict(header.waveform))
    raw = file.create_group("raw")
    rows = min(max(_CHUNK_BYTES // first.samples[0].nbytes, 1), _CHUNK_PULSES)
    samples = _extendable(raw, "samples", first.samples.dtype, (rows, *first.samples.shape[1:]))
    label(samples, "1", "Samples as delivered; volts = samples * volts_per_code + offset_v")
    samples.attrs["volts_per_code"] = np.array(first.volts_per_code, float)
    samples.attrs["offset_v"] = np.array(first.offset_v, float)
    for name in columns_of(first):
        dtype, units, meaning = COLUMNS[name]
        label(_extendable(raw, name, dtype, (_COLUMN_CHUNK,)), units, meaning)
    _attach_scales(raw, header.waveform)
    file.flush()  # puts the header before the pulses, where truncation cannot remove it


def extend(file: h5py.File, block: Pulses) -> int:
    """Add pulses, and return how many there are."""
    raw = file["raw"]
    start = len(raw["samples"])
    # The samples go last, so that every pulse in a truncated copy has its time.
    for name, values in {**columns_of(block), "samples": block.samples}.items():
        dataset = raw[name]
        dataset.resize(start + len(values), axis=0)
        dataset[start:] = np.asarray(values, dataset.dtype)
    return start + len(block.samples)


def write_ending(file: h5py.File, ending: Ending, message: str, warnings: Sequence[str]) -> None:
    kept = list(warnings)
    while len(_cut(_json(kept))) > _ENDING_BYTES["warnings"]:
        kept[-2:] = ["More warnings did not fit."]
    for name, value in zip(_ENDING_BYTES, (ending, message, _json(kept)), strict=True):
        data = _cut(value, _ENDING_BYTES[name])
        file.attrs.modify(name, np.array(data, h5py.string_dtype(length=len(data) + 1)))


def read_ending(file: h5py.File) -> tuple[Ending, str, tuple[str, ...]]:
    ending: Any = text(file, "ending")
    if ending not in get_args(Ending):
        raise ValueError(f"its ending is {ending!r}")
    warnings = json.loads(text(file, "warnings"))
    return ending, text(file, "ending_message"), tuple(map(str, warnings))


def read_header(file: h5py.File) -> Header:
    return Header(
        read_waveform(file["waveform"]),
        text(file, "started_utc"),
        simulated=bool(file.attrs["simulated"]),
        notes=text(file, "notes"),
        configuration=text(file, "configuration"),
        instruments={
            role: dict(values)
            for role, values in dict(json.loads(text(file, "instruments"))).items()
        },
        origin=dict(json.loads(text(file, "origin"))),
    )


def sample_axis(waveform: Waveform, count: int) -> tuple[str, str, NDArray[np.float64]]:
    """The name, unit and values of the axis along a pulse."""
    index = np.arange(count, dtype=float)
    if waveform.domain == "frequency":
        rising = waveform.carrier_hz + (index - count // 2) * waveform.bandwidth_hz / count
        return "frequency_hz", "Hz", rising[::-1] if waveform.falling else rising
    if waveform.domain == "range":
        cell_m = _SPEED_OF_LIGHT_M_S / (2 * waveform.bandwidth_hz) * (-1 if waveform.falling else 1)
        return "range_m", "m", waveform.reference_range_m + (index - count // 2) * cell_m
    return "sample_time_s", "s", index / (waveform.sample_rate_hz or np.nan)


def read_waveform(group: h5py.Group) -> Waveform:
    values: dict[str, Any] = {"domain": text(group, "domain")}
    if values["domain"] not in get_args(Domain):
        raise ValueError(f"its waveform's domain is {values['domain']!r}")
    kinds = dict.fromkeys(("falling", "conjugate", "baseband", "averaging"), bool) | {"steps": int}
    for name in {field.name for field in fields(Waveform)[1:]} & set(group.attrs):
        values[name] = kinds.get(name, float)(plain(group.attrs[name]))
    for name in ("carrier_hz", "bandwidth_hz", "prf_hz"):
        if not 0 < values.get(name, np.nan) < np.inf:
            raise ValueError(f"its waveform's {name} is {values.get(name, 'missing')}")
    return Waveform(**values)


def _attach_scales(raw: h5py.Group, waveform: Waveform) -> None:
    samples = raw["samples"]
    axes: list[tuple[str, str, NDArray[Any]]] = [sample_axis(waveform, samples.shape[1])]
    if samples.ndim == 3:
        axes.append(("channel", "1", np.arange(samples.shape[2])))
    for name, units, values in axes:
        label(raw.create_dataset(name, data=values, fletcher32=True), units, _AXES[name])
    for dimension, name in enumerate(["time_s", *(name for name, _, _ in axes)]):
        raw[name].make_scale(name)
        samples.dims[dimension].attach_scale(raw[name])
    for name in COLUMNS:
        if name in raw and name != "time_s":
            raw[name].dims[0].attach_scale(raw["time_s"])


def _extendable(group: h5py.Group, name: str, kind: Any, chunk: tuple[int, ...]) -> h5py.Dataset:
    row = chunk[1:]
    return group.create_dataset(
        name, (0, *row), kind, maxshape=(None, *row), chunks=chunk, fletcher32=True
    )


def _cut(words: str, max_bytes: int | None = None) -> bytes:
    """Text as UTF-8 of at most `max_bytes`, cut between characters."""
    return words.encode(errors="backslashreplace")[:max_bytes].decode(errors="ignore").encode()


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=_json_default)


def _json_default(value: Any) -> Any:
    if hasattr(value, "items"):
        return dict(value)
    return value.tolist() if hasattr(value, "tolist") else str(value)
