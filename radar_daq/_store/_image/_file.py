"""The image file. docs/imaging.md gives its layout, which later versions may only add to."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

import h5py
import numpy as np

from processing import Image, Quality, Step, Target, Verdict

from ..._base import PathLike
from ..._config import Recipe, parse_recipe
from .. import _hdf5
from ._model import CalibrationUsed, ImageFile, Profiles, Rcs, Source, Span

# By dataset: its units and long name.
_LABELS = {
    "pixels": ("V", "Complex amplitude"),
    "power_db": ("dB", "Power"),
    "range_m": ("m", "Range"),
    "cross_range_m": ("m", "Cross-range"),
    "doppler_hz": ("Hz", "Doppler"),
    "rcs_dbsm": ("dBsm", "Radar cross-section"),
    "angle_deg": ("deg", "Angle"),
    "frequency_hz": ("Hz", "Frequency"),
    "time_s": ("s", "Time from the first pulse"),
}
_PIXELS = ("pixels", "doppler_hz", "range_m")
_PROFILES = ("power_db", "time_s", "range_m")
_RCS = ("rcs_dbsm", "angle_deg", "frequency_hz")
_CHUNK_BYTES = 1_000_000


def write_image(made: ImageFile, path: Path) -> None:
    with h5py.File(path, "x", libver=_hdf5.LIBVER) as file:
        root = {
            "software_version": made.software_version,
            "created_utc": made.created_utc,
            "target_found": made.target_found,
            "simulated": made.simulated,
            "notes": "\n".join(made.notes),
            "recipe": made.recipe.to_toml(),
        }
        if made.verdict:
            root |= {"verdict": made.verdict, "verdict_reasons": "\n".join(made.verdict_reasons)}
        _hdf5.stamp(file, _hdf5.IMAGE, root)
        for name, image in (("image", made.image), ("uncleaned", made.uncleaned)):
            if image:
                group = file.create_group(name)
                _write_grid(group, vars(image), *_PIXELS, coordinate="cross_range_m")
                if made.calibration:
                    group["pixels"].attrs["units"] = "m"
        for name, profiles in (("before", made.profiles_before), ("after", made.profiles_after)):
            group = file.create_group(f"profiles/{name}")
            _write_grid(group, vars(profiles), *_PROFILES, coordinate="angle_deg")
        if made.calibration:
            _hdf5.write_attributes(file.create_group("calibration"), vars(made.calibration))
        if made.rcs:
            _write_grid(file.create_group("rcs"), vars(made.rcs), *_RCS)
        tables: dict[str, Mapping[str, Any]] = {
            "recording": vars(made.recording),
            "span": vars(made.span),
            "estimates": made.estimates,
            "quality/before": vars(made.before),
            "quality/after": vars(made.after),
            "steps": {},
            **{f"steps/{number}": vars(step) for number, step in enumerate(made.steps, 1)},
            **{f"targets/{number}": vars(each) for number, each in enumerate(made.targets, 1)},
        }
        for name, values in tables.items():
            _hdf5.write_attributes(file.create_group(name), values)


def read_image(path: PathLike) -> ImageFile:
    """Read the whole of an image file, and check its checksums.

    Args:
        path: A file that `make_image` wrote.

    Returns:
        The image, with its recipe, estimates and quality.

    Raises:
        RadarDaqError: The file is unreadable, damaged, of a newer version, or not an image.
    """
    with _hdf5.open_hdf5(path, _hdf5.IMAGE) as file, _hdf5.reading(path):
        used = file.get("calibration")
        return ImageFile(
            image=_read_pixels(file["image"]),
            recipe=_recipe(file, path),
            recording=_hdf5.read_fields(file["recording"], Source),
            span=_hdf5.read_fields(file["span"], Span),
            steps=_read_numbered(file["steps"], Step),
            estimates={name: float(value) for name, value in file["estimates"].attrs.items()},
            before=_hdf5.read_fields(file["quality/before"], Quality),
            after=_hdf5.read_fields(file["quality/after"], Quality),
            profiles_before=_read_profiles(file["profiles/before"]),
            profiles_after=_read_profiles(file["profiles/after"]),
            target_found=bool(file.attrs["target_found"]),
            simulated=bool(file.attrs["simulated"]),
            notes=tuple(_hdf5.text(file, "notes").splitlines()),
            software_version=_hdf5.text(file, "software_version"),
            created_utc=_hdf5.text(file, "created_utc"),
            calibration=None if used is None else _hdf5.read_fields(used, CalibrationUsed),
            rcs=Rcs(*_read_grid(file["rcs"], *_RCS)) if "rcs" in file else None,
            verdict=_verdict(file),
            verdict_reasons=tuple(_optional_text(file, "verdict_reasons").splitlines()),
            targets=_read_numbered(file["targets"], Target) if "targets" in file else (),
            uncleaned=_read_pixels(file["uncleaned"]) if "uncleaned" in file else None,
        )


def read_verdict(path: Path) -> Verdict | None:
    with _hdf5.open_hdf5(path, _hdf5.IMAGE) as file, _hdf5.reading(path):
        return _verdict(file)


def read_recipe(path: Path) -> Recipe:
    with _hdf5.open_hdf5(path, _hdf5.IMAGE) as file, _hdf5.reading(path):
        return _recipe(file, path)


def _write_grid(
    group: h5py.Group, arrays: Mapping[str, Any], name: str, *axes: str, coordinate: str = ""
) -> None:
    """Write a 2-D array with its axes as dimension scales.

    netCDF allows one scale for a dimension, so a second axis for the rows is a `coordinate`.
    """
    grid = _write_array(group, name, arrays[name])
    for dimension, axis in zip(grid.dims, axes, strict=True):
        scale = _write_array(group, axis, arrays[axis])
        scale.make_scale(axis)
        dimension.attach_scale(scale)
    if arrays.get(coordinate) is not None:
        _write_array(group, coordinate, arrays[coordinate]).dims[0].attach_scale(group[axes[0]])
        _hdf5.write_attributes(grid, {"coordinates": coordinate})


def _write_array(group: h5py.Group, name: str, array: Any) -> h5py.Dataset:
    pieces = math.ceil(array.nbytes / _CHUNK_BYTES)
    chunks = (math.ceil(len(array) / pieces), *array.shape[1:])
    dataset = group.create_dataset(name, data=array, chunks=chunks, fletcher32=True)
    _hdf5.label(dataset, *_LABELS[name])
    return dataset


def _read_numbered(group: h5py.Group, kind: type[Any]) -> tuple[Any, ...]:
    return tuple(_hdf5.read_fields(group[name], kind) for name in sorted(group, key=int))


def _read_pixels(group: h5py.Group) -> Image:
    pixels, doppler_hz, range_m = _read_grid(group, *_PIXELS)
    scaled = "cross_range_m" in group
    across = _read_axis(group, "cross_range_m", len(pixels)) if scaled else None
    if not np.isfinite(pixels).all():
        raise ValueError(f"{group.name}/pixels holds NaN or infinity")
    return Image(pixels.astype(np.complex64, copy=False), range_m, doppler_hz, across)


def _read_profiles(group: h5py.Group) -> Profiles:
    power_db, time_s, range_m = _read_grid(group, *_PROFILES)
    angle_deg = _read_axis(group, "angle_deg", len(time_s)) if "angle_deg" in group else None
    return Profiles(power_db, time_s, range_m, angle_deg)


def _read_grid(group: h5py.Group, name: str, rows: str, columns: str) -> tuple[Any, Any, Any]:
    grid = _read_numbers(group, name, 2)
    return grid, _read_axis(group, rows, len(grid)), _read_axis(group, columns, grid.shape[1])


def _read_axis(group: h5py.Group, name: str, count: int) -> Any:
    axis = _read_numbers(group, name, 1)
    if len(axis) != count or not np.isfinite(axis).all():
        raise ValueError(f"{group.name}/{name} is not an axis of {count} values")
    return axis


def _read_numbers(group: h5py.Group, name: str, dimensions: int) -> Any:
    item = group[name]
    if not (isinstance(item, h5py.Dataset) and item.dtype.kind in "fc" and item.size):
        raise ValueError(f"{item.name} holds no numbers")
    if item.ndim != dimensions:
        raise ValueError(f"{item.name} has the shape {item.shape}")
    return _hdf5.read_array(item)


def _verdict(file: h5py.File) -> Verdict | None:
    """None where the file has none, or one that only a later version knows."""
    verdict: Any = _optional_text(file, "verdict")
    return verdict if verdict in get_args(Verdict) else None


def _optional_text(file: h5py.File, name: str) -> str:
    return _hdf5.text(file, name) if name in file.attrs else ""


def _recipe(file: h5py.File, path: PathLike) -> Recipe:
    return parse_recipe(_hdf5.text(file, "recipe"), path)
