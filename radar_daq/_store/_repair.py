"""Finding the damage in a file, and saving what a recording still holds."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
import io
import math
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

from .._base import Listener, PathLike, RadarDaqError, check_output, ignore, progress
from . import _hdf5
from ._describe import file_format
from ._recording import BLOCK_BYTES, COLUMNS, Ending, Patch, Patched, Pulses, Recording, pending
from ._recording import write_recording

_Span = tuple[int, int]
_MAX_NAMED = 10
_SIGNATURE, _END_OF_FILE = b"\x89HDF\r\n\x1a\n", slice(28, 36)  # in HDF5's superblock


@dataclass(frozen=True)
class Verification:
    """What `verify` found.

    Attributes:
        path: The file that was checked.
        pulses: How many pulses it holds. None unless it is a recording.
        ending: How its capture ended. None unless it is a recording.
        damaged_pulses: The first and last index of each run of damaged pulses.
        damaged_arrays: The HDF5 paths of the damaged arrays.
    """

    path: Path
    pulses: int | None
    ending: Ending | None
    damaged_pulses: tuple[_Span, ...]
    damaged_arrays: tuple[str, ...]

    @property
    def intact(self) -> bool:
        """Whether no damage was found."""
        return not (self.damaged_pulses or self.damaged_arrays)


@dataclass(frozen=True)
class Recovery:
    """The recording that `recover` wrote.

    Attributes:
        path: The new recording.
        pulses: How many pulses it holds.
        lost_pulses: The first and last index, in the old recording, of each run that was lost.
    """

    path: Path
    pulses: int
    lost_pulses: tuple[_Span, ...]


def verify(path: PathLike, *, listener: Listener = ignore) -> Verification:
    """Read all of a recording, image or calibration, and check every checksum.

    Args:
        path: The file.
        listener: Called with "progress" events while a recording's samples are read.

    Returns:
        Which pulses and arrays are damaged, if any.

    Raises:
        RadarDaqError: The file is not one of ours, or its structure or attributes are damaged.
    """
    path = Path(path)
    name = file_format(path)
    with _hdf5.open_hdf5(path, name) as file, _hdf5.reading(path):
        arrays = _hdf5.datasets(file, path)
        for item in (file, *_hdf5.members(file, path).values()):
            for key in item.attrs:
                if key.endswith("_crc32"):
                    _hdf5.text(item, key.removesuffix("_crc32"))
        if name != _hdf5.RECORDING:
            broken = tuple(key for key, array in arrays.items() if _unreadable(array).any())
            return Verification(path, None, None, (), broken)
        recording = Recording(path, file)
        rows = _damaged_rows(file, recording.pulses, path.stat().st_size, listener)
        broken = tuple(
            key for key in arrays if (rows[key] if key in rows else _unreadable(arrays[key])).any()
        )
        spans = _runs(np.any(list(rows.values()), axis=0))
        return Verification(path, recording.pulses, recording.ending, spans, broken)


def recover(
    path: PathLike, output: PathLike, *, overwrite: bool = False, listener: Listener = ignore
) -> Recovery:
    """Copy every undamaged pulse of a damaged, truncated or interrupted recording to a new one.

    Args:
        path: The old recording, which is only read.
        output: The recording to write. Lost pulses show in it as gaps in time.
        overwrite: Replace `output` if it exists.
        listener: Called with "progress" events.

    Returns:
        How many pulses were saved, and which were lost.

    Raises:
        RadarDaqError: No pulse can be recovered, or `output` exists or cannot be written.
    """
    path, output = Path(path), Path(output)
    _hdf5.check_readable(path)
    check_output(output, overwrite=overwrite, inputs=(path,))
    with ExitStack() as stack:
        recording, damaged = _best_reading(path, stack, listener)
        if damaged.all():
            raise RadarDaqError(f"{path} is damaged throughout: no pulse can be recovered.")
        lost, kept = _runs(damaged), int((~damaged).sum())
        loss = [f"Pulses {name_spans(lost)} of {path.name} were lost to damage."] * bool(lost)
        before = {"name": str(path), "id": recording.id, "ending": recording.ending}
        origin = {**recording.header.origin, "recovered_from": before | {"lost_pulses": lost}}

        def blocks() -> Iterator[Pulses]:
            for first, last in _runs(~damaged):
                yield from recording.blocks(slice(first, last + 1))
                listener(progress("Copying", last + 1, recording.pulses))

        write_recording(
            output,
            replace(recording.header, origin=origin),
            blocks(),
            ending="recovered",
            message=recording.ending_message,
            warnings=(*recording.warnings, *loss),
            overwrite=overwrite,
        )
    return Recovery(output, kept, lost)


def name_spans(spans: tuple[_Span, ...]) -> str:
    """Runs of pulses as text, as in "3, 10 to 19"."""
    named = [str(first) if first == last else f"{first} to {last}" for first, last in spans]
    more = len(named) - _MAX_NAMED
    return ", ".join(named[:_MAX_NAMED]) + f" and {more} more runs" * (more > 0)


def _best_reading(
    path: Path, stack: ExitStack, listener: Listener
) -> tuple[Recording, NDArray[np.bool_]]:
    """Open the file with and without its journal applied, and keep the one with more pulses.

    Returns the recording and a mask of its damaged pulses.
    """
    disk = stack.enter_context(io.FileIO(path))
    journal = pending(disk)
    readings, errors = [], []
    for patches in [journal, []] if journal else [[]]:
        try:
            file = stack.enter_context(_open_padded(path, disk, patches))
            recording = Recording(path, file)
            rows = _damaged_rows(file, recording.pulses, path.stat().st_size, listener)
            readings.append((recording, np.any(list(rows.values()), axis=0)))
        except RadarDaqError as error:
            errors.append(error)
    if not readings:
        raise RadarDaqError(f"Nothing can be recovered. {errors[0]}")
    return max(readings, key=lambda each: int((~each[1]).sum()))


def _open_padded(path: Path, disk: io.FileIO, patches: list[Patch]) -> h5py.File:
    """Open a file with any missing end read as zeros, since HDF5 refuses a truncated one."""
    view = Patched(disk, path.stat().st_size, patches)
    start = view.read(_END_OF_FILE.stop) or b""
    if not start.startswith(_SIGNATURE):
        return _hdf5.open_hdf5(path, _hdf5.RECORDING)
    view.size = max(view.size, min(int.from_bytes(start[_END_OF_FILE], "little"), 2**48))
    with _hdf5.reading(path):
        file = h5py.File(view, "r")
    return _hdf5.check_contents(file, path, _hdf5.RECORDING, view.size)


def _damaged_rows(
    file: h5py.File, pulses: int, size_bytes: int, listener: Listener
) -> dict[str, NDArray[np.bool_]]:
    """For each array with a row a pulse, which rows cannot be trusted."""
    names = [f"raw/{name}" for name in ("samples", *COLUMNS) if name in file["raw"]]
    rows = {name: _unreadable(file[name]) for name in names[1:]}
    blank = np.zeros(pulses, bool)
    rows["raw/samples"] = _unreadable(file["raw/samples"], blank, listener)
    # A chunk of zeros passes its checksum, so find wiped chunks by their zero times and samples.
    time_s = np.full(pulses, -np.inf)
    for first, last in _runs(~rows["raw/time_s"]):
        time_s[first : last + 1] = file["raw/time_s"][first : last + 1]
    rows["raw/time_s"][1:] |= (time_s[1:] == 0) & (np.maximum.accumulate(time_s)[:-1] >= 0)
    if any(each.any() for each in rows.values()) or file.id.get_filesize() > size_bytes:
        rows["raw/samples"] |= blank
    return rows


def _unreadable(
    dataset: h5py.Dataset, blank: NDArray[np.bool_] | None = None, listener: Listener = ignore
) -> NDArray[np.bool_]:
    """Which rows fail their checksum. Those that hold only zeros are marked in `blank`."""
    if not dataset.shape:
        with suppress(*_hdf5.DAMAGE):
            dataset[()]
            return np.array([False])
        return np.array([True])
    count, chunk = len(dataset), (dataset.chunks or (1,))[0]
    failed = np.zeros(count, bool)

    def read(start: int, size: int) -> bool:
        with suppress(*_hdf5.DAMAGE):
            values = dataset[start : start + size]
            if blank is not None:
                blank[start : start + size] = ~values.reshape(len(values), -1).any(axis=1)
            return True
        return False

    chunk_bytes = chunk * math.prod(dataset.shape[1:]) * dataset.dtype.itemsize
    size = chunk * max(BLOCK_BYTES // max(chunk_bytes, 1), 1)
    for start in range(0, count, size):
        stop = min(start + size, count)
        if not read(start, size):
            for each in range(start, stop, chunk):
                failed[each : each + chunk] = not read(each, chunk)
        listener(progress("Checking", stop, count))
    return failed


def _runs(marked: NDArray[np.bool_]) -> tuple[_Span, ...]:
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
    return tuple((int(first), int(stop) - 1) for first, stop in edges)
