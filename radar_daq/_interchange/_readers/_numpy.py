"""NumPy's .npy and .npz. Nothing is ever unpickled."""

import math
import zipfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ..._base import RadarDaqError
from ..._store import MAX_ARRAY_BYTES
from ._options import ImportOptions
from ._source import Array, Mapped, SourceFile, check_size, parsing
from ._variables import from_variables


def read_npy(path: Path, options: ImportOptions) -> SourceFile:
    with parsing(path, "a .npy file"), path.open("rb") as file:
        shape, fortran, dtype = _npy_header(file, path.stat().st_size)
        start = file.tell()
    if dtype.hasobject:
        raise _pickled(path)
    strides = tuple(dtype.itemsize * math.prod(shape[:axis]) for axis in range(len(shape)))
    array = Mapped(path, dtype, shape, start, strides if fortran else None)
    return from_variables(path, {"array": array}, options)


def read_npz(path: Path, options: ImportOptions) -> SourceFile:
    variables: dict[str, Array] = {}
    with parsing(path, "a .npz file"), zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            if member.filename.endswith(".npy"):
                with archive.open(member) as file:
                    shape, _, dtype = _npy_header(file, member.file_size)
                variables[member.filename[:-4]] = _Member(path, member, shape, dtype)
    wanted = [array for name, array in variables.items() if options.variable in (None, name)]
    if wanted and all(array.dtype.hasobject for array in wanted):
        raise _pickled(path)
    return from_variables(path, variables, options)


@dataclass(frozen=True)
class _Member:
    """An array in an archive, unpacked only if it is used."""

    path: Path
    member: zipfile.ZipInfo
    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    def __getitem__(self, index: Any) -> Any:
        return self._values[index]

    @cached_property
    def _values(self) -> NDArray[Any]:
        check_size(self.path, self.member.file_size, MAX_ARRAY_BYTES)
        with (
            parsing(self.path, "a .npz file"),
            zipfile.ZipFile(self.path) as archive,
            archive.open(self.member) as file,
        ):
            return npy.read_array(file, allow_pickle=False)


def _npy_header(file: IO[bytes], size_bytes: int) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    first = npy.read_magic(file) == (1, 0)
    shape, fortran, dtype = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(
        file
    )
    claimed, held = math.prod(shape) * dtype.itemsize, size_bytes - file.tell()
    if not dtype.hasobject and (claimed != held or min(shape, default=0) < 0):
        raise ValueError(f"its header claims a size of {claimed:,} bytes, and {held:,} follow")
    return shape, fortran, dtype


def _pickled(path: Path) -> RadarDaqError:
    return RadarDaqError(
        f"{path} holds pickled Python objects, which could run code and are never loaded. "
        "Save the samples as a plain array of numbers."
    )
