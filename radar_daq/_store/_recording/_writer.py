"""Writing a recording so that it is a valid, closed HDF5 file after every block."""

import errno
import io
import logging
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Self

from ..._base import PathLike, RadarDaqError, being_recorded, check_output, free_paths, new_file
from . import _layout
from ._journal import transaction
from ._model import Ending, Header, Pulses

_ROOM_FOR_ENDING_BYTES = 32_768

_log = logging.getLogger(__name__)


class DiskFull(RadarDaqError):
    """The file is as it was before the failed write, and a smaller block may still fit."""


class RecordingWriter:
    """Appends pulses to a new recording. The file is created, or replaced, with the first block.

    If the file is deleted, replaced or moved meanwhile, or its name cannot be had, the recording
    goes on under another name. `path` then changes, and `warn` is told.
    """

    def __init__(
        self,
        path: PathLike,
        header: Header,
        *,
        overwrite: bool = False,
        warn: Callable[[str], None] = _log.warning,
    ) -> None:
        self.path, self.pulses = Path(path), 0
        self.path_holds_it = False  # whether `path` named this recording when last looked at
        self._header, self._overwrite, self._warn = header, overwrite, warn
        self._asked = self._absolute = self.path.absolute()
        self._disk: io.FileIO | None = None
        self._form: object = None
        self._locks = ExitStack()

    def __enter__(self) -> Self:
        """Check that the folder is writable, before the capture starts."""
        check_output(self.path, overwrite=self._overwrite)
        with _writing(self.path):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.path.parent).close()
            self._locks.enter_context(being_recorded(self.path))
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        with self._locks:
            if error is None:
                self.finish("complete")
            else:
                self.finish("failed" if isinstance(error, Exception) else "stopped", str(error))

    def append(self, block: Pulses) -> int:
        """Add pulses, and return how many are now safely on disk."""
        if not len(block.samples):
            return self.pulses
        self._form = _checked_form(block, self._form, self.pulses, self.path)
        if self._disk:
            with _writing(self.path):
                saved = _save(self._disk, self._header, block)
            self._keep_named(self._disk)
        else:
            saved, fill = len(block.samples), partial(_save, header=self._header, block=block)
            try:
                self._create(self._absolute, fill, self._overwrite)
            except DiskFull:
                raise
            except RadarDaqError:
                self._create_elsewhere(fill, "was taken by another file, or lost its folder")
        self.pulses = saved
        return saved

    def finish(self, ending: Ending, message: str = "", warnings: Sequence[str] = ()) -> None:
        """Record how the capture ended. If that fails, the file stays marked as interrupted."""
        if not self._disk:
            return
        try:
            with suppress(OSError), transaction(self._disk) as file:
                _layout.write_ending(file, ending, message, warnings)
            self._keep_named(self._disk)
        except RadarDaqError as error:
            if ending != "failed":
                raise
            self._warn(str(error))  # it must not hide the failure, which may say that RF is on
        finally:
            disk, self._disk = self._disk, None
            with suppress(OSError):
                disk.close()

    def _keep_named(self, disk: io.FileIO) -> None:
        """If `path` no longer names the open file, copy that before closing it loses it."""
        with suppress(OSError):
            if os.path.samestat(os.fstat(disk.fileno()), self._absolute.stat()):
                return

        def copy(new: io.FileIO) -> None:
            disk.seek(0)
            with open(new.fileno(), "wb", closefd=False) as whole_writes:
                shutil.copyfileobj(disk, whole_writes)

        self.path_holds_it = False
        self._create_elsewhere(copy, "was deleted, moved or replaced")
        with suppress(OSError):
            disk.close()

    def _create_elsewhere(self, fill: Callable[[io.FileIO], object], what: str) -> None:
        lost = f"{self.path} {what} during the capture."
        faults = []
        for folder in (self._asked.parent, Path.home(), Path(tempfile.gettempdir())):
            try:
                with _writing(folder), ExitStack() as lock:
                    (path,) = free_paths([folder / f"{self._asked.stem[:200]}-rescued"], [".h5"])
                    lock.enter_context(being_recorded(path))
                    self._create(path, fill, overwrite=False)
                    self._locks.enter_context(lock.pop_all())
            except RadarDaqError as error:
                faults.append(str(error))
            else:
                self.path = self._absolute = path
                self._warn(f"{lost} The recording is now {path}.")
                return
        raise RadarDaqError(" ".join([lost, "No other file could take its pulses.", *faults]))

    def _create(self, path: Path, fill: Callable[[io.FileIO], object], overwrite: bool) -> None:
        with _writing(path):
            with _atomic_file(path, overwrite, ours=True) as disk:
                fill(disk)
            self._disk, self.path_holds_it = io.FileIO(path, "r+"), True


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
def _atomic_file(path: Path, overwrite: bool, ours: bool = False) -> Iterator[io.FileIO]:
    with (
        new_file(path, overwrite=overwrite, ours=ours) as scratch,
        io.FileIO(scratch, "x+") as disk,
    ):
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
