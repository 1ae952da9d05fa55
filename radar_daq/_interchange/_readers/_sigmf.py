"""SigMF: a pair of files, or their archive."""

import hashlib
import json
import re
import tarfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..._base import RadarDaqError, read_text
from ..._store import COLUMNS, check_readable
from .._writers import KEY
from ._exported import from_export
from ._options import ImportOptions
from ._source import Mapped, SourceFile, check_size, parsing, pick_channel

MAX_META_BYTES = 200_000_000
_DATATYPE = re.compile(r"([cr])(?:([iu])(8|16|32)|(f)(32|64))(?:_([lb])e)?")


@dataclass(frozen=True)
class _Data:
    """Where the samples lie: in a file of their own, or within an archive."""

    path: Path
    start: int
    size: int


def read_sigmf(path: Path, options: ImportOptions) -> SourceFile:
    with parsing(path, "SigMF"):
        meta, data, files = _archive(path) if path.suffix.lower() == ".sigmf" else _pair(path)
        about, captures = meta["global"], meta.get("captures") or [{"core:sample_start": 0}]
        _check_sum(data, about.get("core:sha512"))
        array = _pulses(path, about, captures, data, options)
        channel = pick_channel(path, array.shape[2], options.channel)
        if f"{KEY}:recording" in about:
            names = [name for name in COLUMNS if f"{KEY}:{name}" in captures[0]]
            columns = {name: [each[f"{KEY}:{name}"] for each in captures] for name in names}
            text = json.dumps(about[f"{KEY}:recording"])
            if "complex" in about[f"{KEY}:recording"]["sample_type"]:
                kind = np.dtype(f"{array.dtype.str[0]}c{2 * array.dtype.itemsize}")
                array = replace(array, dtype=kind, shape=(*array.shape[:3], 1))
            return replace(
                from_export(path, text, array, array.shape[0], columns), companions=files
            )
        carriers = {float(each["core:frequency"]) for each in captures if "core:frequency" in each}
        if len(carriers) > 1:
            raise RadarDaqError(
                f"{path}: its captures have {len(carriers)} different centre frequencies, and a "
                "recording has one."
            )
        stated = {"carrier_hz": max(carriers, default=0), "sample_rate_hz": _rate_hz(about)}
    parts = 0 if array.shape[3] == 1 else slice(None)
    return SourceFile(
        path,
        array.shape[0],
        lambda span: array[span, :, channel, parts],
        waveform={name: value for name, value in stated.items() if value > 0},
        started_utc=str(captures[0].get("core:datetime", "")),
        companions=files,
    )


def _pulses(
    path: Path,
    about: dict[str, Any],
    captures: list[dict[str, Any]],
    data: _Data,
    options: ImportOptions,
) -> Mapped:
    """The samples as [pulse, sample, channel, I and Q]."""
    if not (match := _DATATYPE.fullmatch(about["core:datatype"])):
        raise ValueError(f"core:datatype is {about['core:datatype']}")
    order, bits = ">" if match[6] == "b" else "<", int(match[3] or match[5])
    dtype = np.dtype(f"{order}{match[2] or match[4]}{bits // 8}")
    channels, parts = int(about.get("core:num_channels", 1)), 2 if match[1] == "c" else 1
    sample_bytes = channels * parts * dtype.itemsize
    leads = [int(each.get("core:header_bytes", 0)) for each in captures]
    trail = int(about.get("core:trailing_bytes", 0))
    starts = [
        int(each["core:sample_start"]) - int(about.get("core:offset", 0)) for each in captures
    ]
    total, over = divmod(data.size - sum(leads) - trail, sample_bytes)
    lengths = np.diff([*starts, total])
    if over or lengths.min() < 1 or min(channels - 1, starts[0], trail, *leads) < 0:
        raise ValueError(f"its {data.size:,} bytes of data do not fit its captures")
    if f"{KEY}:recording" in about:
        count = about[f"{KEY}:recording"]["pulse_shape"][0]
    else:
        count = options.samples or _pulse_length(path, lengths.tolist(), _rate_hz(about), options)
    if (lengths % count).any():
        raise RadarDaqError(
            f"{path}: a capture of {lengths[np.argmax(lengths % count)]:,} samples does not divide "
            f"into pulses of {count:,}. It is truncated, or needs another --samples."
        )
    lead = leads[-1] if len(leads) > 1 else 0
    if any(leads[1:]) and (set(leads[1:]) != {lead} or set(lengths) != {count}):
        raise RadarDaqError(f"{path}: headers between captures must be alike, and one a pulse.")
    start = data.start + leads[0] + starts[0] * sample_bytes
    strides = (count * sample_bytes + lead, sample_bytes, parts * dtype.itemsize, dtype.itemsize)
    shape = (int(lengths.sum()) // count, count, channels, parts)
    return Mapped(data.path, dtype, shape, start, strides)


def _pulse_length(path: Path, lengths: list[int], rate_hz: float, options: ImportOptions) -> int:
    """Each capture is a pulse; a lone capture is a stream, cut at the PRF."""
    if len(lengths) > 1:
        return max(lengths)
    period = (options.sample_rate_hz or rate_hz) / (options.prf_hz or np.inf)
    if period < 2 or abs(period - round(period)) > 1e-6:
        raise RadarDaqError(
            f"{path} is one stream of {lengths[0]:,} samples. Give --samples, the length of a "
            "pulse, or a --prf that divides the sample rate."
        )
    return round(period)


def _rate_hz(about: dict[str, Any]) -> float:
    return float(about.get("core:sample_rate", 0))


def _pair(path: Path) -> tuple[Any, _Data, tuple[Path, ...]]:
    meta_path = path.with_suffix(".sigmf-meta")
    meta = json.loads(read_text(meta_path, MAX_META_BYTES))
    name = meta["global"].get("core:dataset") or path.with_suffix(".sigmf-data").name
    if re.search(r"[/\\:]", name) and "core:dataset" in meta["global"]:
        raise RadarDaqError(f"{meta_path}: core:dataset must name a file beside it, not {name}.")
    data_path = path.with_name(name)
    check_readable(data_path)
    return meta, _Data(data_path, 0, data_path.stat().st_size), (meta_path, data_path)


def _archive(path: Path) -> tuple[Any, _Data, tuple[Path, ...]]:
    with tarfile.open(path, "r:") as archive:
        members = {each.name: each for each in archive if each.isfile() and not each.issparse()}
        names = [name for name in members if name.endswith(".sigmf-meta")]
        if len(names) != 1:
            raise RadarDaqError(f"{path} holds {len(names)} recordings. Unpack it, and choose one.")
        meta, data = members[names[0]], members[names[0].removesuffix("meta") + "data"]
    check_size(path, meta.size, MAX_META_BYTES)
    with path.open("rb") as file:
        file.seek(meta.offset_data)
        return json.loads(file.read(meta.size)), _Data(path, data.offset_data, data.size), ()


def _check_sum(data: _Data, stated: str | None) -> None:
    if stated is None:
        return
    digest, piece = hashlib.sha512(), 2**22
    with data.path.open("rb") as file:
        file.seek(data.start)
        for done in range(0, data.size, piece):
            digest.update(file.read(min(piece, data.size - done)))
    if digest.hexdigest() != stated.lower():
        raise ValueError("its data do not match the checksum core:sha512")
