"""Importing a file that `radar-daq export` wrote, with all of its metadata."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import TypeAdapter

from ..._store import COLUMNS, Ending, Header
from ._source import Array, SourceFile


def from_export(
    path: Path, text: str, samples: Array, pulses: int, columns: Mapping[str, ArrayLike]
) -> SourceFile:
    """`text` is the JSON that describes the recording. Call this within `parsing`."""
    about = json.loads(text)
    header = TypeAdapter(Header).validate_python(about["header"])
    shape = tuple(about["pulse_shape"])
    typed = {name: np.asarray(values, COLUMNS[name][0]) for name, values in columns.items()}
    if any(values.shape != (pulses,) for values in typed.values()):
        raise ValueError(f"its times or flags do not match its {pulses} pulses")
    scale = (tuple(map(float, about["volts_per_code"])), tuple(map(float, about["offset_v"])))
    if shape[1:] not in ((), (1,), (2,)) or not set(map(len, scale)) <= {1, *shape[1:]}:
        raise ValueError(f"pulses of shape {shape} do not go with the scale {scale}")

    def read(span: slice) -> Any:
        values = np.ascontiguousarray(samples[span])
        if np.iscomplexobj(values) and len(shape) == 2:
            values = values.view(values.real.dtype)
        return values.reshape(len(values), *shape)

    read(slice(1))
    waveform = {name: value for name, value in asdict(header.waveform).items() if value is not None}
    ending = {
        "ending": TypeAdapter(Ending).validate_python(about["ending"]),
        "message": str(about["ending_message"]),
        "warnings": tuple(map(str, about["warnings"])),
    }
    return SourceFile(
        path,
        pulses,
        read,
        columns=typed,
        waveform=waveform,
        scale=scale,
        header=header,
        ending=ending,
    )
