"""The table of import formats, finding the files to import, and choosing a reader for each."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import h5py

from ..._base import RadarDaqError
from ..._store import check_readable
from ._csv import read_csv
from ._hdf5 import read_hdf5
from ._mat import read_mat
from ._numpy import read_npy, read_npz
from ._options import ImportOptions, flag
from ._raw import read_raw
from ._sigmf import read_sigmf
from ._source import SourceFile
from ._touchstone import read_touchstone
from ._wav import read_wav

MAX_FILES = 100_000


@dataclass(frozen=True)
class Format:
    """One import format: its reader, how its files are recognised, and the options it takes."""

    read: Callable[[Path, ImportOptions], SourceFile]
    suffixes: str  # a regular expression
    options: str  # its format-specific ImportOptions fields, separated by spaces
    magic: bytes | None = None  # the magic bytes that its files start with


_UNITS = "frequency_unit angle_unit"
_ARRAYS = f"variable imaginary pulse_axis frequencies times angles samples channel {_UNITS}"
_RAW = (
    "type byte_order samples pulses iq iq_order channels channel "
    "header_bytes pulse_header_bytes pulse_footer_bytes"
)
FORMATS = {
    "mat": Format(read_mat, "mat", _ARRAYS, b"MATLAB"),
    "npy": Format(read_npy, "npy", _ARRAYS, b"\x93NUMPY"),
    "npz": Format(read_npz, "npz", _ARRAYS, b"PK\x03\x04"),
    "hdf5": Format(read_hdf5, "h5|hdf5?|he5|nc", _ARRAYS),
    "raw": Format(read_raw, "bin|raw|dat|iq", _RAW),
    "sigmf": Format(read_sigmf, "sigmf(-meta|-data)?", "samples channel"),
    "wav": Format(read_wav, "wav", "channel sync_channel sync_edge", b"RIFF"),
    "touchstone": Format(read_touchstone, r"s\d+p|ts", "variable"),
    "csv": Format(read_csv, "csv|tsv", f"variable columns pulse_axis {_UNITS}"),
}
_FORMAT_SPECIFIC = {name for each in FORMATS.values() for name in each.options.split()}


def files_in(paths: Sequence[Path], options: ImportOptions) -> list[Path]:
    """The files as given, and those of each folder in natural order."""
    files = [
        file for path in paths for file in (_folder(path, options) if path.is_dir() else [path])
    ]
    if not 0 < len(files) <= MAX_FILES:
        raise RadarDaqError(f"Give from 1 to {MAX_FILES:,} files, not {len(files):,}.")
    for file in files:
        check_readable(file)
    # A SigMF pair is read once, through its metadata.
    paired = {file.with_suffix(".sigmf-data") for file in files if file.suffix == ".sigmf-meta"}
    return [file for file in files if file not in paired]


def read_source(path: Path, options: ImportOptions) -> SourceFile:
    """Read one file with its format's reader. Refuses options that the format does not take."""
    name = options.format or _detect_format(path, options)
    foreign = _FORMAT_SPECIFIC - set(FORMATS[name].options.split())
    if unused := [flag(option) for option in options.given() if option in foreign]:
        raise RadarDaqError(
            f"{path} is read as {name}, which does not take {' or '.join(unused)}. "
            "Leave that out, or give another --format."
        )
    return FORMATS[name].read(path, options)


def natural_order(files: Sequence[Path]) -> list[Path]:
    """By the numbers in their names: az-10, az-2.5, az0, az10, but scan-1, scan-2, scan-10."""
    names = [re.split(r"(-?\d+(?:\.\d+)?)", file.stem.casefold()) for file in files]
    unsigned = {
        at for name in names for at in range(1, len(name), 2) if not name[at].startswith("-")
    }

    def part(name: list[str], at: int) -> tuple[str, float]:
        text, number = name[at - 1], name[at] if at < len(name) else "-inf"
        hyphen = at not in unsigned and (text[-1:].isalnum() or (at > 1 and not text))
        return text.rstrip("+"), abs(float(number)) if hyphen and name[at:] else float(number)

    keys = [[part(name, at) for at in range(1, len(name) + 1, 2)] for name in names]
    return [file for _, file in sorted(zip(keys, files, strict=True))]


def _detect_format(path: Path, options: ImportOptions) -> str:
    if (named := _by_suffix(path)) not in (None, "raw"):
        return str(named)
    if re.search(r"\.(gz|xz|bz2|sigmf\.zip)$", path.name.lower()):
        raise RadarDaqError(f"{path} is compressed. Unpack it first.")
    if options.type:
        return "raw"
    with path.open("rb") as file:
        start = file.read(8)
    for name, each in FORMATS.items():
        if each.magic and start.startswith(each.magic):
            return name
    return "hdf5" if h5py.is_hdf5(path) else "csv" if path.suffix.lower() == ".txt" else "raw"


def _by_suffix(path: Path) -> str | None:
    suffix = path.suffix[1:].lower()
    return next((name for name in FORMATS if re.fullmatch(FORMATS[name].suffixes, suffix)), None)


def _folder(folder: Path, options: ImportOptions) -> list[Path]:
    """The data files in a folder. Hidden files and those of unknown suffixes are skipped."""
    files = [file for file in folder.iterdir() if not (file.name[0] == "." or file.is_dir())]
    found = {_by_suffix(file) or "" for file in files} - {""}
    chosen = found & {options.format} if options.format else found
    if len(chosen) > 1:
        raise RadarDaqError(
            f"{folder} holds files of several formats: {', '.join(sorted(chosen))}. "
            "Choose one with --format."
        )
    if not chosen:
        raise RadarDaqError(
            f"{folder} holds no {options.format or 'data'} files with a usual suffix. "
            "Name the files themselves."
        )
    return natural_order([file for file in files if _by_suffix(file) in chosen])
