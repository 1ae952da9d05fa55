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
    """An open recording, from `open_recording`. Samples are read and checksummed on demand.

    Attributes:
        path: The file.
        id: Unique to the recording, and kept by its copies.
        software_version: The version of radar-daq that wrote it.
        pulses: How many pulses it holds.
        pulse_shape: The shape of one pulse: (samples,) or (samples, channels).
        sample_type: The type of the stored samples.
        header: The waveform, and all else that was known before the first pulse.
        ending: "complete", "stopped", "failed", "interrupted" or "recovered".
        ending_message: The cause of a failure.
        warnings: What went wrong during the capture, such as clipping.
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
        """Close the file. Reading from it afterwards raises ValueError."""
        self._file.close()

    @cached_property
    def time_s(self) -> NDArray[np.float64]:
        """Each pulse's trigger time in seconds, shape (pulses,)."""
        return self._values("time_s", slice(None))

    @cached_property
    def burst(self) -> NDArray[np.int32] | None:
        """Each pulse's burst number, shape (pulses,), or None. Bursts are not mutually coherent."""
        return self._values("burst", slice(None))

    @cached_property
    def clipped(self) -> NDArray[np.bool_] | None:
        """Whether each pulse clipped, shape (pulses,), or None if that is not known."""
        return self._values("clipped", slice(None))

    @cached_property
    def angle_rad(self) -> NDArray[np.float64] | None:
        """Each pulse's aspect angle in radians, shape (pulses,), or None if it is not known."""
        return self._values("angle_rad", slice(None))

    def read(self, pulses: slice = slice(None)) -> Pulses:
        """Read pulses into memory.

        Args:
            pulses: Which pulses, in rising order. By default, all.

        Returns:
            A block whose `samples` are as stored, shape (pulses, samples) or (pulses, samples,
            channels). Volts are `samples * volts_per_code + offset_v`. Its `time_s`, `delay_s`,
            `burst`, `clipped` and `angle_rad` have shape (pulses,); all but the first may be None.

        Raises:
            RadarDaqError: One of these pulses is damaged.
            ValueError: The recording is closed, or the slice runs backwards.
        """
        values = {name: self._values(name, pulses) for name in self._raw}
        return Pulses(**values, volts_per_code=self._scale, offset_v=self._offset)

    def blocks(self, pulses: slice = slice(None)) -> Iterator[Pulses]:
        """Read pulses in blocks of about 16 MB, so that memory does not grow with the recording.

        Args:
            pulses: Which pulses. By default, all. The slice's step is ignored.

        Yields:
            Consecutive blocks, as `read` returns them.

        Raises:
            RadarDaqError: A pulse of the next block is damaged.
            ValueError: The recording is closed.
        """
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
    """Open a recording for reading.

    Args:
        path: The recording's HDF5 file.

    Returns:
        The open recording. Use it as a context manager, or call its `close`.

    Raises:
        RadarDaqError: The file is unreadable, damaged, of a newer version, or not a recording.
    """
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
    if shape[0] > _layout.MAX_PULSES or shape[1] > _layout.MAX_PULSE_SAMPLES:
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
