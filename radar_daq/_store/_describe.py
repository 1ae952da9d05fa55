"""What a file holds, in plain values."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from .._base import PathLike, RadarDaqError
from ._hdf5 import RECORDING, VERSIONS, datasets, format_of, open_hdf5, plain, reading
from ._recording import Recording, open_recording

_GAP_PERIODS = 1.5


def describe(path: PathLike) -> dict[str, Any]:
    """Say what a recording, an image or a calibration holds, without reading its samples.

    Args:
        path: The file.

    Returns:
        Its "path", "format" and "format_version". A recording adds its header, its size ("pulses",
        "samples", "channels"), its "ending" and its timing ("duration_s", "bursts", "gaps").
        Another file adds its root "attributes" and the shapes of its "arrays".

    Raises:
        RadarDaqError: The file is unreadable, damaged, of a newer version, or not one of ours.
    """
    path = Path(path)
    name = file_format(path)
    with open_hdf5(path, name) as file, reading(path):
        version = plain(file.attrs["format_version"])
        about = {"path": path, "format": name, "format_version": version}
        if name != RECORDING:
            values = {key: plain(value) for key, value in file.attrs.items()}
            shapes = {key: dataset.shape for key, dataset in datasets(file, path).items()}
            simple = {k: v for k, v in values.items() if isinstance(v, str | int | float)}
            return about | {"attributes": simple, "arrays": shapes}
    with open_recording(path) as recording:
        return about | _contents(recording) | _timing(recording)


def file_format(path: Path) -> str:
    """Which of our formats a file has."""
    with open_hdf5(path) as file, reading(path):
        if name := format_of(file):
            return name
    kinds = ", ".join(name.split()[1] for name in VERSIONS)
    raise RadarDaqError(
        f"{path} is not a radar-daq file ({kinds}). `radar-daq import` reads other HDF5 files."
    )


def _contents(recording: Recording) -> dict[str, Any]:
    angle_rad, clipped = recording.angle_rad, recording.clipped
    return {
        "id": recording.id,
        "software_version": recording.software_version,
        "pulses": recording.pulses,
        "samples": recording.pulse_shape[0],
        "channels": (*recording.pulse_shape, 1)[1],
        "sample_type": recording.sample_type.name,
        "size_bytes": recording.path.stat().st_size,
        "ending": recording.ending,
        "ending_message": recording.ending_message,
        "warnings": recording.warnings,
        "clipped_pulses": None if clipped is None else int(clipped.sum()),
        "angles_deg": None if angle_rad is None else np.degrees(angle_rad[[0, -1]]).tolist(),
        **asdict(recording.header),
    }


def _timing(recording: Recording) -> dict[str, Any]:
    """The duration, bursts and gaps. A gap lies between bursts, or where triggers were missed."""
    time_s, prf_hz = recording.time_s, recording.header.waveform.prf_hz
    periods = np.diff(time_s) * prf_hz
    burst = np.zeros(recording.pulses) if recording.burst is None else recording.burst
    between = np.diff(burst) != 0
    within = ~between & (periods > _GAP_PERIODS)
    return {
        "duration_s": float(time_s[-1] - time_s[0] + 1 / prf_hz),
        "bursts": int(between.sum()) + 1,
        "gaps": int((between | within).sum()),
        "gaps_s": round(float(np.maximum(periods[between | within] - 1, 0).sum() / prf_hz), 12),
        "missed_triggers": int(np.rint(periods[within] - 1).sum()),
    }
