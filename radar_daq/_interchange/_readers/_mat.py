"""MATLAB's files. Those of version 7.3 are HDF5."""

import math
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray
from scipy.io import matlab

from ..._store import COLUMNS, MAX_ARRAY_BYTES
from .._writers import KEY
from ._exported import from_export
from ._hdf5 import read_hdf5
from ._options import ImportOptions
from ._source import SourceFile, check_size, parsing
from ._variables import from_variables

# From MathWorks' "MAT-File Format": the types of data elements, and the classes of arrays.
_MATRIX, _COMPRESSED = 14, 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _CHAR, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
_COMPLEX = 0x800
_HEADER_BYTES = 128
_MAX_DEPTH = 32


def read_mat(path: Path, options: ImportOptions) -> SourceFile:
    if h5py.is_hdf5(path):
        return read_hdf5(path, options)
    check_size(path, path.stat().st_size, MAX_ARRAY_BYTES)
    with parsing(path, "a MAT file"), path.open("rb") as file:
        if matlab.matfile_version(file)[0] == 1:
            _check_version_5(path, memoryview(file.read()))
        elif sum(math.prod(shape) for _, shape, _ in matlab.whosmat(file)) > path.stat().st_size:
            raise ValueError("it claims a size larger than its own")
        content = {name: item for name, item in matlab.loadmat(file).items() if name[:2] != "__"}
        if KEY in content and not options.variable:
            columns = {name: content[name].ravel() for name in COLUMNS if name in content}
            samples = content["samples"]
            return from_export(path, content[KEY].item(), samples, len(samples), columns)
        variables = dict(pair for name, item in content.items() for pair in _flattened(name, item))
    return from_variables(path, variables, options)


def _flattened(name: str, item: Any) -> Iterator[tuple[str, NDArray[Any]]]:
    """The arrays within structs and cells, named as MATLAB would: run(2).data{1}."""
    if not isinstance(item, np.ndarray):
        return
    if not item.dtype.hasobject:
        yield name, item
        return
    for number, element in enumerate(item.ravel("F"), 1):
        if item.dtype.names is None:
            yield from _flattened(f"{name}{{{number}}}", element)
        for field in item.dtype.names or ():
            prefix = name if item.size == 1 else f"{name}({number})"
            yield from _flattened(f"{prefix}.{field}", element[field])


def _check_version_5(path: Path, content: memoryview) -> None:
    """Check every type and size in the file. SciPy trusts them, and crashes on wrong ones."""
    order = "<" if content[_HEADER_BYTES - 2] == ord("I") else ">"
    total_bytes = 0
    for kind, body in _elements(content[_HEADER_BYTES:], order):
        if kind == _COMPRESSED:
            kind, size = struct.unpack(f"{order}II", zlib.decompressobj().decompress(body, 8))
            total_bytes += size
            check_size(path, total_bytes, MAX_ARRAY_BYTES)
            body = memoryview(zlib.decompressobj().decompress(body, size + 16))[8:]
        if kind != _MATRIX:
            raise ValueError(f"a variable is of the unknown type {kind}")
        _check_matrix(body, order, 0)


def _check_matrix(body: memoryview, order: str, depth: int) -> None:
    if not body:
        return
    if depth > _MAX_DEPTH:
        raise ValueError(f"its structs or cells are nested more than {_MAX_DEPTH} deep")
    parts = list(_elements(body, order))
    flags, _ = struct.unpack(f"{order}II", parts[0][1])
    kind = flags & 0xFF
    if kind == _OPAQUE:
        plain, count = 4, 1
    else:
        count = math.prod(np.frombuffer(parts[1][1], f"{order}u4").tolist())
        values = 1 + bool(flags & _COMPLEX)
        extra = {_CELL: 0, _FUNCTION: 0, _STRUCT: 2, _OBJECT: 3, _CHAR: 1, _SPARSE: 2 + values}
        plain = 3 + extra.get(kind, values)
    if count > len(body) and kind != _SPARSE:
        raise ValueError(f"an array claims a size of {count:,} values in {len(body):,} bytes")
    if kind in (_STRUCT, _OBJECT):
        (name_bytes,) = struct.unpack(f"{order}I", parts[plain - 2][1])
        count *= len(parts[plain - 1][1]) // max(name_bytes, 1)
    nested = count if kind in (_CELL, _STRUCT, _OBJECT, _FUNCTION, _OPAQUE) else 0
    if len(parts) != plain + nested or any(
        part not in (_PLAIN if at < plain else {_MATRIX}) for at, (part, _) in enumerate(parts)
    ):
        raise ValueError("the parts of an array do not match its class")
    for _, inner in parts[plain:]:
        _check_matrix(inner, order, depth + 1)


def _elements(content: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    while content:
        if len(content) < 8:
            raise ValueError("it ends within a variable")
        kind, size = struct.unpack_from(f"{order}II", content)
        if kind >> 16:  # up to four bytes, packed into the tag
            yield kind & 0xFFFF, content[4:8][: kind >> 16]
            content = content[8:]
        elif size > len(content) - 8:
            raise ValueError(f"a variable claims {size:,} bytes, and {len(content) - 8:,} follow")
        else:
            yield kind, content[8 : 8 + size]
            content = content[8 + size + (0 if kind == _COMPRESSED else -size % 8) :]
