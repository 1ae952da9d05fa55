"""Finding the samples and their axes among the named arrays of a file."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._base import RadarDaqError
from ..._config import parse_quantity
from ..._store import MAX_ARRAY_BYTES
from ._options import ImportOptions
from ._source import Array, SourceFile, length, pick_channel, size_text

Variables: TypeAlias = Mapping[str, Array]

_PAIRS = (("real", "imag"), ("re", "im"), ("r", "i"), ("i", "q"))
_MAX_LISTED = 12


def from_variables(path: Path, variables: Variables, options: ImportOptions) -> SourceFile:
    variables = {name: array for name, array in variables.items() if _holds_numbers(array.dtype)}
    name = options.variable or _only_matrix(path, variables, options)
    samples = _find(path, variables, name, "--variable")
    axes = {
        option: _vector(path, variables, chosen, f"--{option}")
        for option in ("frequencies", "times", "angles")
        if (chosen := getattr(options, option))
    }
    source = _oriented(path, name, samples, axes, options)
    if options.imaginary:
        other = _find(path, variables, options.imaginary, "--imaginary")
        second = _oriented(path, options.imaginary, other, axes, options)
        parts = (source.read, second.read)
        if other.shape != samples.shape or not all(is_real(read(slice(1))) for read in parts):
            raise RadarDaqError(
                f"{path}: {_listed({name: samples, options.imaginary: other})} are not the real "
                "and imaginary parts of one array. Both must be real, and of the same size."
            )
        source = replace(source, read=lambda span: np.stack([read(span) for read in parts], -1))
    columns = {"time_s": axes["times"]} if "times" in axes else {}
    if "angles" in axes:
        columns["angle_rad"] = in_radians(path, axes["angles"], options.angle_unit)
    frequencies_hz = axes.get("frequencies")
    if frequencies_hz is not None:
        frequencies_hz = in_hertz(path, frequencies_hz, options.frequency_unit)
    return replace(source, frequencies_hz=frequencies_hz, columns=columns)


def is_real(samples: NDArray[Any]) -> bool:
    return samples.shape[2:] != (2,) and not np.iscomplexobj(samples)


def in_hertz(path: Path, values: NDArray[np.float64], unit: str | None) -> NDArray[np.float64]:
    """Frequencies in Hz. Without a unit, values below 1e6 are refused: they may be MHz or GHz."""
    if unit is None and values.max() < 1e6:
        raise RadarDaqError(
            f"{path}: the frequencies run from {values[0]:g} to {values[-1]:g}, in no stated unit. "
            "Give --frequency-unit Hz, kHz, MHz or GHz."
        )
    return values * parse_quantity(f"1 {unit or 'Hz'}", "Hz")


def in_radians(path: Path, values: NDArray[np.float64], unit: str | None) -> NDArray[np.float64]:
    if unit is None:
        raise RadarDaqError(
            f"{path}: the angles run from {values[0]:g} to {values[-1]:g}, in no stated unit. "
            "Give --angle-unit deg or rad."
        )
    return np.radians(values) if unit == "deg" else values


def _oriented(
    path: Path, name: str, array: Array, axes: Mapping[str, NDArray[Any]], options: ImportOptions
) -> SourceFile:
    """The array with its pulses first."""
    what = f"{name} ({size_text(array.shape)})"
    kept = [axis for axis, size in enumerate(array.shape) if size > 1 or len(array.shape) == 2]
    shape = [array.shape[axis] for axis in kept]

    def part(axis: int, span: slice) -> NDArray[Any]:
        index: list[Any] = [slice(None) if each in kept else 0 for each in range(len(array.shape))]
        index[axis] = span
        return _numbers(array[tuple(index)])

    if options.samples and (total := length(array)):
        count, along = options.samples, int(np.argmax(array.shape))
        if total % count:
            raise RadarDaqError(f"{path}: {what} does not divide into pulses of {count} samples.")

        def cut(span: slice) -> NDArray[Any]:
            start, stop, _ = span.indices(total // count)
            return part(along, slice(start * count, stop * count)).reshape(-1, count)

        _pulse_axis(path, what, [total // count, count], axes, 0)
        return SourceFile(path, total // count, cut)
    if len(shape) not in (2, 3):
        remedy = "Give --samples, the length of a pulse" if len(shape) == 1 else "Save such a part"
        raise RadarDaqError(f"{path}: {what} is not a matrix of pulses and samples. {remedy}.")
    if options.samples:
        raise RadarDaqError(f"{path}: --samples cuts a vector into pulses, but {what} is a matrix.")
    axis, assumptions = _pulse_axis(path, what, shape, axes, options.pulse_axis)
    channel: Any = ...
    if shape[2:] == [2] and array.dtype.kind in "iuf" and options.channel is None:
        assumptions += ("Took the last axis as I and Q; --channel picks one of the two instead.",)
    elif len(shape) == 3:
        channel = (..., pick_channel(path, shape[2], options.channel))
    return SourceFile(
        path,
        shape[axis],
        lambda span: np.moveaxis(part(kept[axis], span), axis, 0)[channel],
        assumptions=assumptions,
    )


def _pulse_axis(
    path: Path, what: str, shape: list[int], axes: Mapping[str, NDArray[Any]], stated: int | None
) -> tuple[int, tuple[str, ...]]:
    fitting = [
        axis
        for axis in ((0, 1) if stated is None else (stated,))
        if all(len(axes[key]) == shape[1 - axis if key == "frequencies" else axis] for key in axes)
    ]
    if not fitting:
        lengths = " and ".join(f"{len(values)} {key}" for key, values in axes.items())
        along = "" if stated is None else f", with its pulses along axis {stated}"
        raise RadarDaqError(f"{path}: {lengths} do not fit {what}{along}.")
    if len(fitting) == 1:
        return fitting[0], ()
    return 0, (
        f"Took {what} as {shape[0]} pulses of {shape[1]} samples. --pulse-axis 1 takes it as "
        f"{shape[1]} pulses of {shape[0]}, and --pulse-axis 0 confirms this.",
    )


def _only_matrix(path: Path, variables: Variables, options: ImportOptions) -> str:
    taken = {options.imaginary, options.frequencies, options.times, options.angles}
    free = {name: array for name, array in variables.items() if name not in taken}
    matrices = {name: array for name, array in free.items() if not length(array)}
    filled = {name: array for name, array in matrices.items() if math.prod(array.shape)}
    found = filled or matrices or free
    if len(found) == 1:
        return next(iter(found))
    if not found:
        raise RadarDaqError(f"{path} holds no array of numbers.")
    raise RadarDaqError(
        f"{path} holds several arrays: {_listed(found)}. Choose the samples with --variable NAME, "
        "and add --imaginary NAME if their two parts are kept apart."
    )


def _find(path: Path, variables: Variables, name: str, option: str) -> Array:
    spellings = {key.replace("/", "."): array for key, array in variables.items()}
    array = variables.get(name, spellings.get(name.lstrip("/").replace("/", ".")))
    if array is None:
        raise RadarDaqError(
            f"{path} has no array of numbers called {name} ({option}). "
            f"It holds {_listed(variables) or 'none'}."
        )
    if 0 in array.shape:
        raise RadarDaqError(f"{path}: {name} is empty ({size_text(array.shape)}).")
    if max(array.shape, default=1) * 16 > MAX_ARRAY_BYTES and not length(array):
        raise RadarDaqError(f"{path}: the size of {name}, {size_text(array.shape)}, is too large.")
    return array


def _vector(path: Path, variables: Variables, name: str, option: str) -> NDArray[np.float64]:
    array = _find(path, variables, name, option)
    count = length(array)
    if not count or array.dtype.kind not in "iuf" or count * 8 > MAX_ARRAY_BYTES:
        raise RadarDaqError(f"{path}: {option} needs a real vector, not {_listed({name: array})}.")
    return np.ravel(array[()]).astype(float)


def _listed(variables: Variables) -> str:
    names = [
        f"{name} ({size_text(array.shape)}, {'real' if array.dtype.kind in 'iuf' else 'complex'})"
        for name, array in variables.items()
    ]
    more = len(names) - _MAX_LISTED
    return ", ".join(names[:_MAX_LISTED]) + f" and {more} more" * (more > 0)


def _holds_numbers(dtype: np.dtype[Any]) -> bool:
    if dtype.names is None:
        return dtype.kind in "iufc"
    paired = tuple(name.lower() for name in dtype.names) in _PAIRS
    return paired and all(dtype[name].kind in "iuf" for name in dtype.names)


def _numbers(values: NDArray[Any]) -> NDArray[Any]:
    """Records of two parts, as MATLAB writes to HDF5, become complex numbers."""
    if values.dtype.names is None:
        return values
    real, imaginary = (values[name] for name in values.dtype.names)
    joined = real.astype(np.result_type(real, imaginary, np.complex64))
    joined.imag = imaginary
    return joined
