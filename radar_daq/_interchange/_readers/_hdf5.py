"""A dataset in any HDF5 file, which includes MAT files of version 7.3."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ..._base import RadarDaqError
from ..._store import datasets, format_of, open_hdf5, plain, reading
from ._options import ImportOptions
from ._source import Array, SourceFile
from ._variables import from_variables


def read_hdf5(path: Path, options: ImportOptions) -> SourceFile:
    with path.open("rb") as start:
        matlab = start.read(6) == b"MATLAB"
    variables: dict[str, Array] = {}
    hidden = False  # MATLAB keeps what cells and struct arrays hold under #refs#, without names
    with open_hdf5(path) as file, reading(path):
        if (ours := format_of(file)) and not options.variable:
            raise RadarDaqError(f"{path} is a {ours} already, and needs no import.")
        for name, dataset in datasets(file, path).items():
            if not matlab:
                variables[name] = _Dataset(path, name, dataset.shape or (), dataset.dtype, False)
            elif not name.startswith("#"):
                variables |= _matlab_variable(path, name, dataset)
            elif dataset.dtype.kind != "O" and min(dataset.shape or (0,)) > 1:
                hidden = True
    if hidden and (options.variable or "").lstrip("/").replace("/", ".") not in variables:
        plainly = [name for name, array in variables.items() if array.dtype.kind != "O"]
        raise RadarDaqError(
            f"{path} holds matrices in cells or struct arrays, which are not read from MAT files "
            "of version 7.3. Save it with -v7, or give the samples a variable of their own. "
            f"--variable can name: {', '.join(plainly)[:200] or 'nothing'}."
        )
    return from_variables(path, variables, options)


@dataclass(frozen=True)
class _Dataset:
    """A dataset whose file is opened for each read, so that joining many files keeps none open."""

    path: Path
    name: str
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    transposed: bool

    def __getitem__(self, index: tuple[Any, ...]) -> Any:
        with open_hdf5(self.path) as file, reading(self.path):
            dataset = file[self.name]
            return dataset[index[::-1]].T if self.transposed else dataset[index]


def _matlab_variable(path: Path, name: str, dataset: h5py.Dataset) -> dict[str, Array]:
    """MATLAB stores columns first, so its axes are those of HDF5 in reverse."""
    dotted = name.replace("/", ".")
    if plain(dataset.attrs.get("MATLAB_class")) in ("char", "logical"):
        return {}
    if "MATLAB_empty" in dataset.attrs:
        return {dotted: np.empty((0, 0))}
    return {dotted: _Dataset(path, name, (dataset.shape or ())[::-1], dataset.dtype, True)}
