"""Writing a recording so that it is a valid, closed HDF5 file after every block."""

import errno
import io
import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Self

from ..._base import PathLike, RadarDaqError, check_output, new_file
from . import _layout
from ._journal import transaction
from ._model import Ending, Header, Pulses

_ROOM_FOR_ENDING_BYTES = 32_768


class DiskFull(RadarDaqError):
    """The file is as it was before the failed write, and a smaller block may still fit."""


class RecordingWriter:
    """Appends pulses to a new recording. The file is created, or replaced, with the first block."""

    def __init__(self, path: PathLike, header: Header, *, overwrite: bool = False) -> None:
        self.path, self.pulses = Path(path), 0
        self._header, self._overwrite = header, overwrite
        self._disk: io.FileIO | None = None
        self._form: object = None

    def __enter__(self) -> Self:
        """Check that the folder is writable, before the capture starts."""
        check_output(self.path, overwrite=self._overwrite)
        with _writing(self.path):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.path.parent).close()
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is None:
            self.finish("complete")
        else:
            self.finish("failed" if isinstance(error, Exception) else "stopped", str(error))

    def append(self, block: Pulses) -> int:
        """Add pulses, and return how many are now safely on disk."""
        if not len(block.samples):
            return self.pulses
        self._form = _checked_form(block, self._form, self.pulses, self.path)
        with _writing(self.path):
            if self._disk:
                self.pulses = _save(self._disk, self._header, block)
            else:
                with _atomic_file(self.path, self._overwrite) as disk:
                    saved = _save(disk, self._header, block)
                self._disk, self.pulses = io.FileIO(self.path, "r+"), saved
        return self.pulses

    def finish(self, ending: Ending, message: str = "", warnings: Sequence[str] = ()) -> None:
        """Record how the capture ended. If that fails, the file stays marked as interrupted."""
        disk, self._disk = self._disk, None
        if disk:
            with suppress(OSError), disk, transaction(disk) as file:
                _layout.write_ending(file, ending, message, warnings)


def write_recording(
    path: Path,
    header: Header,
    blocks: Iterable[Pulses],
    *,
    ending: Ending = "complete",
    message: str = "",
    warnings: Sequence[str] = (),
    overwrite: bool = False,
) -> int:
    """Write a recording that appears whole or not at all, and return its number of pulses."""
    pulses, form = 0, None
    with _writing(path), _atomic_file(path, overwrite) as disk:
        for block in blocks:
            form = _checked_form(block, form, pulses, path)
            pulses = _save(disk, header, block)
        if not pulses:
            raise RadarDaqError(f"There are no pulses to write to {path}.")
        with transaction(disk) as file:
            _layout.write_ending(file, ending, message, warnings)
    return pulses


def _save(disk: io.FileIO, header: Header, block: Pulses) -> int:
    with transaction(disk, _ROOM_FOR_ENDING_BYTES) as file:
        if "raw" not in file:
            _layout.create(file, header, block)
        return _layout.extend(file, block)


def _checked_form(block: Pulses, before: object, pulses: int, path: Path) -> object:
    """The block's shape, type, scale and columns. Refuses a change from those `before`."""
    lengths = {name: len(values) for name, values in _layout.columns_of(block).items()}
    if set(lengths.values()) != {len(block.samples)}:
        raise ValueError(f"{len(block.samples)} pulses came with columns of lengths {lengths}")
    row = block.samples[0]
    if pulses + len(block.samples) > _layout.MAX_PULSES or row.size > _layout.MAX_PULSE_SAMPLES:
        raise RadarDaqError(
            f"{path} would exceed the limit of {_layout.MAX_PULSES:,} pulses of "
            f"{_layout.MAX_PULSE_SAMPLES:,} samples."
        )
    form = (row.shape, row.dtype.name, block.volts_per_code, block.offset_v, tuple(lengths))
    if before not in (None, form):
        raise RadarDaqError(
            f"The shape, type or scale of the pulses for {path} changed at pulse {pulses}, "
            f"from {before} to {form}."
        )
    return form


@contextmanager
def _atomic_file(path: Path, overwrite: bool) -> Iterator[io.FileIO]:
    with new_file(path, overwrite=overwrite) as scratch, io.FileIO(scratch, "x+") as disk:
        yield disk
    # Sync the folder so that the new name is durable. Windows and some network disks cannot.
    with suppress(OSError), ExitStack() as stack:
        folder = os.open(path.parent, os.O_RDONLY)
        stack.callback(os.close, folder)
        os.fsync(folder)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise DiskFull(
                f"The disk is full, or takes no larger file, while writing {path} "
                f"({error.strerror}). Make room, or use another disk."
            ) from error
        raise RadarDaqError(f"Cannot write {path}: {error.strerror or error}.") from error
