"""Reading a recording."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import h5py
import numpy as np
from numpy.typing import NDArray

from ..._base import PathLike, RadarDaqError
from .._hdf5 import DAMAGE, RECORDING, open_hdf5, plain, reading, text
from . import _layout
from ._model import Pulses

BLOCK_BYTES = 16_000_000


class Recording:
    """An open recording. Samples are read on demand, and their checksums are checked.

    Attributes:
        id: Unique to the recording, and kept by its copies.
        pulses: How many it holds.
        header: The waveform, and all else that was known before the first pulse.
        ending: How the capture ended, with the cause of a failure in `ending_message`.
        warnings: What went amiss during the capture.
    """

    def __init__(self, path: Path, file: h5py.File) -> None:
        self.path, self._file = path, file
        try:
            with reading(path):
                self.id = text(file, "id")
                self.software_version = str(plain(file.attrs.get("software_version", "")))
                self.header = _layout.read_header(file)
                self.ending, self.ending_message, self.warnings = _layout.read_ending(file)
                self._raw = _checked_datasets(file["raw"])
                samples = self._raw["samples"]
                self._scale = _per_channel(samples, "volts_per_code")
                self._offset = _per_channel(samples, "offset_v")
        except BaseException:
            file.close()
            raise
        self.pulses: int = len(samples)
        self.pulse_shape: tuple[int, ...] = samples.shape[1:]
        self.sample_type: np.dtype[Any] = samples.dtype

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._file.close()

    @cached_property
    def time_s(self) -> NDArray[np.float64]:
        return self._values("time_s", slice(None))

    @cached_property
    def burst(self) -> NDArray[np.int32] | None:
        return self._values("burst", slice(None))

    @cached_property
    def clipped(self) -> NDArray[np.bool_] | None:
        return self._values("clipped", slice(None))

    @cached_property
    def angle_rad(self) -> NDArray[np.float64] | None:
        return self._values("angle_rad", slice(None))

    def read(self, pulses: slice = slice(None)) -> Pulses:
        values = {name: self._values(name, pulses) for name in self._raw}
        return Pulses(**values, volts_per_code=self._scale, offset_v=self._offset)

    def blocks(self, pulses: slice = slice(None)) -> Iterator[Pulses]:
        """`read` in pieces that take little memory."""
        first, last, _ = pulses.indices(self.pulses)
        size = max(BLOCK_BYTES // (self._raw["samples"].nbytes // self.pulses), 1)
        for start in range(first, last, size):
            yield self.read(slice(start, min(start + size, last)))

    def _values(self, name: str, pulses: slice) -> Any:
        if not self._file:
            raise ValueError(f"{self.path} has been closed")
        if name not in self._raw:
            return None
        span = range(self.pulses)[pulses]
        try:
            values = self._raw[name][pulses]
        except DAMAGE as error:
            if span.step < 0:
                raise
            raise RadarDaqError(
                f"{self.path} is damaged in /raw/{name}, within pulses {span.start} to "
                f"{span.stop - 1}. `radar-daq verify` names the pulses, and `radar-daq recover` "
                "saves the rest."
            ) from error
        return values.astype(bool) if name == "clipped" else values


def open_recording(path: PathLike) -> Recording:
    """Open a recording for reading. Use it as a context manager."""
    return Recording(Path(path), open_hdf5(path, RECORDING))


def _checked_datasets(raw: h5py.Group) -> dict[str, h5py.Dataset]:
    optional = [name for name in _layout.COLUMNS if name in raw]
    found = {name: raw[name] for name in ("samples", "time_s", *optional)}
    for name, dataset in found.items():
        kinds = "iufc" if name == "samples" else "iufb"
        if not isinstance(dataset, h5py.Dataset) or dataset.dtype.kind not in kinds:
            raise ValueError(f"/raw/{name} does not hold numbers")
    shape: tuple[int, ...] = found["samples"].shape or (0,)
    if len(shape) < 2 or shape[2:] not in ((), (1,), (2,)) or 0 in shape:
        raise ValueError(f"/raw/samples has the shape {shape}")
    if shape[0] > _layout.MOST_PULSES or shape[1] > _layout.MOST_PULSE_SAMPLES:
        raise ValueError(f"the shape of /raw/samples, {shape}, is beyond the limits")
    for name in optional:
        if found[name].shape != shape[:1]:
            raise ValueError(
                f"/raw/{name} does not match the {shape[0]} pulses; try `radar-daq recover`"
            )
    return found


def _per_channel(samples: h5py.Dataset, name: str) -> tuple[float, ...]:
    values = np.ravel(samples.attrs[name]).astype(float)
    if values.shape not in ((1,), samples.shape[2:]) or not np.isfinite(values).all():
        raise ValueError(f"its {name} is {values}")
    return tuple(values.tolist())
