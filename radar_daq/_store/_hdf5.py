"""Opening HDF5 files that may be damaged or malicious, and reading and writing attributes."""

import math
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, get_type_hints

import h5py
import numpy as np

from .._base import PathLike, RadarDaqError

RECORDING, IMAGE, CALIBRATION = "radar-daq recording", "radar-daq image", "radar-daq calibration"
VERSIONS = {RECORDING: 1, IMAGE: 1, CALIBRATION: 1}
# HDF5 1.10 is the first to checksum all of a file's structure, and MATLAB reads nothing newer.
LIBVER = ("v110", "v110")
DAMAGE = (OSError, RuntimeError, KeyError, ValueError, TypeError, OverflowError)
"""What h5py raises on a broken file."""

MAX_LINKS = 100_000
MAX_ARRAY_BYTES = 2_000_000_000
_MAX_COMPRESSION = 1100  # deflate reaches 1032 to 1
_SMALL_BYTES = 1_000_000
# HDF5 does not checksum an attribute of over 4 kB with its name and type, so we add a CRC.
_MAX_CHECKED_BYTES = 3800

_Record = TypeVar("_Record")


def open_hdf5(path: PathLike, expected: str | None = None) -> h5py.File:
    """Open a file for reading. Refuses external links and storage, and impossible sizes.

    `expected` is a key of `VERSIONS`; without it, any HDF5 file will do. Read within `reading`.
    """
    path = Path(path)
    check_readable(path)
    if not h5py.is_hdf5(path):
        raise RadarDaqError(
            f"{path} is not a {expected or 'radar-daq file'}: it is not HDF5, or its start is "
            "damaged. `radar-daq import` reads other formats."
        )
    with reading(path):
        file = h5py.File(path, "r", locking=False)
    return check_contents(file, path, expected, path.stat().st_size)


def check_contents(file: h5py.File, path: Path, expected: str | None, size_bytes: int) -> h5py.File:
    """Make the checks of `open_hdf5` on an open file and return it. A refused file is closed."""
    try:
        with reading(path):
            for name, dataset in datasets(file, path).items():
                _check_dataset(dataset, f"{path}: {name}", size_bytes)
            if expected:
                _check_format(file, path, expected)
    except BaseException:
        file.close()
        raise
    return file


def check_readable(path: Path) -> None:
    """Refuse a path that is missing, empty, unreadable or not a regular file."""
    if path.exists() and not path.is_file():
        raise RadarDaqError(f"{path} is {'a folder, ' * path.is_dir()}not a file.")
    try:
        with path.open("rb") as file:
            if not file.read(1):
                raise RadarDaqError(f"{path} is empty.")
    except OSError as error:
        raise RadarDaqError(f"Cannot read {path}: {error.strerror}.") from error


@contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Turn any error that h5py raises on a damaged or incomplete file into one RadarDaqError."""
    try:
        yield
    except DAMAGE as error:
        detail = str(error.args[-1] if error.args else error).strip("'\"")
        if "truncated file" in detail:
            raise RadarDaqError(
                f"{path} is truncated. Copy it again; of a recording, `radar-daq recover` saves "
                "the pulses that are left."
            ) from error
        if "file locking" in detail:
            raise RadarDaqError(
                f"{path} is open elsewhere in this program. Close it first."
            ) from error
        raise RadarDaqError(f"{path} is damaged or incomplete: {detail}.") from error


def datasets(file: h5py.File, path: Path) -> dict[str, h5py.Dataset]:
    """Every dataset by its full name."""
    found = members(file, path)
    return {name: item for name, item in found.items() if isinstance(item, h5py.Dataset)}


def members(file: h5py.File, path: Path) -> dict[str, h5py.HLObject]:
    """Every group and dataset by its full name. No link is followed to find them."""
    links: list[tuple[bytes, int]] = []

    def note(name: bytes, info: Any) -> bool | None:
        links.append((name, info.type))
        return len(links) > MAX_LINKS or None

    if file.id.links.visit(note, info=True):
        raise RadarDaqError(f"{path} holds more than the limit of {MAX_LINKS:,} objects.")
    for name, kind in links:
        if kind not in (h5py.h5l.TYPE_HARD, h5py.h5l.TYPE_SOFT):
            raise RadarDaqError(_elsewhere(f"{path}: {plain(name)} is an external link"))
    return {plain(name): file[name] for name, kind in links if kind == h5py.h5l.TYPE_HARD}


def read_array(dataset: h5py.Dataset, limit_bytes: int = MAX_ARRAY_BYTES) -> Any:
    """The whole of a dataset, unless it is larger than the limit."""
    if (size := _bytes(dataset)) > limit_bytes:
        raise RadarDaqError(
            f"{dataset.file.filename}: {dataset.name} takes {size / 1e6:,.0f} MB, more than the "
            f"limit of {limit_bytes / 1e6:,.0f} MB."
        )
    return dataset[()]


def format_of(file: h5py.File) -> str | None:
    """The file's `format` attribute if it is a key of `VERSIONS`, else None."""
    name = plain(file.attrs.get("format"))
    return name if isinstance(name, str) and name in VERSIONS else None


def stamp(file: h5py.File, name: str, attributes: Mapping[str, Any]) -> None:
    """Write a new file's root attributes, starting with its format and version."""
    write_attributes(file, {"format": name, "format_version": VERSIONS[name], **attributes})


def write_attributes(item: h5py.HLObject, values: Mapping[str, Any]) -> None:
    """Write each value but None. Text gets a fixed length, since HDF5 checksums no other kind."""
    for name, value in values.items():
        if isinstance(value, str):
            data = value.encode(errors="backslashreplace").rstrip(b"\0")
            item.attrs[name] = np.array(data, h5py.string_dtype(length=max(len(data), 1)))
            if len(data) > _MAX_CHECKED_BYTES:
                item.attrs[f"{name}_crc32"] = zlib.crc32(data)
        elif value is not None:
            item.attrs[name] = np.uint8(value) if isinstance(value, bool) else value


def label(dataset: h5py.Dataset, units: str, long_name: str) -> None:
    """Set a dataset's units and long name by netCDF's conventions, which xarray reads."""
    dataset.attrs.update(units=units, long_name=long_name)


def text(item: h5py.HLObject, name: str) -> str:
    """An attribute as text. Raises ValueError if it fails its checksum."""
    value, crc = item.attrs[name], item.attrs.get(f"{name}_crc32")
    if crc is not None and isinstance(value, bytes) and zlib.crc32(value) != crc:
        raise ValueError(f"the attribute {name} fails its checksum")
    return str(plain(value))


def plain(value: Any) -> Any:
    """An attribute as Python's own text, number or list."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list):
        return [plain(item) for item in value]
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def _check_format(file: h5py.File, path: Path, expected: str) -> None:
    found = format_of(file)
    if found != expected:
        hint = f"it is a {found}" if found else "`radar-daq import` reads other HDF5 files"
        raise RadarDaqError(f"{path} is not a {expected}: {hint}.")
    version = plain(file.attrs["format_version"])
    if not isinstance(version, int) or version < 1:
        raise ValueError(f"format_version is {version!r}")
    if version > VERSIONS[expected]:
        raise RadarDaqError(
            f"{path} has format version {version}, and this radar-daq reads up to version "
            f"{VERSIONS[expected]}. Install a newer radar-daq."
        )


def _check_dataset(dataset: h5py.Dataset, where: str, file_bytes: int) -> None:
    creation = dataset.id.get_create_plist()
    if creation.get_external_count():
        raise RadarDaqError(_elsewhere(f"{where} uses external storage"))
    if creation.get_layout() == h5py.h5d.VIRTUAL:
        raise RadarDaqError(_elsewhere(f"{where} is a virtual dataset"))
    filters = {creation.get_filter(index)[0] for index in range(creation.get_nfilters())}
    compressed = filters - {h5py.h5z.FILTER_FLETCHER32, h5py.h5z.FILTER_SHUFFLE}
    most = file_bytes * (_MAX_COMPRESSION if compressed else 1) + _SMALL_BYTES
    chunk = math.prod(dataset.chunks or ()) * dataset.id.get_type().get_size()
    if _bytes(dataset) > most or chunk > min(most * _MAX_COMPRESSION, MAX_ARRAY_BYTES):
        raise RadarDaqError(
            f"{where} claims a size of {max(_bytes(dataset), chunk):,} bytes, which a file of "
            f"{file_bytes:,} cannot hold. It is damaged, or was never filled."
        )


def _bytes(dataset: h5py.Dataset) -> int:
    return math.prod(dataset.shape or ()) * dataset.id.get_type().get_size()


def _elsewhere(what: str) -> str:
    return f"{what}. Other files are never read that way: save a copy that holds its own data."


def read_fields(group: h5py.Group, kind: type[_Record]) -> _Record:
    """A dataclass, from the attributes that are its fields."""
    fields = {
        name: hint(plain(group.attrs[name])) if hint in (bool, int, float) else text(group, name)
        for name, hint in get_type_hints(kind).items()
    }
    return kind(**fields)
