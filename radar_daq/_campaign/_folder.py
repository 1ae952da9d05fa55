"""A campaign's folder. The recordings in it are the only record of how far it has come."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from .._base import RadarDaqError, exclusive, free_paths
from .._batch import SHEET, SUMMARY, image_path
from .._config import Config, make_plan, parse_toml, validate
from .._imaging import picture_path
from .._store import open_recording
from ._plan import Take

# Says which kind of bench filled the folder, and that a later run may add to it.
_MARK = ".campaign"
_PARTIAL = "partial"


def recording_path(folder: Path, take: Take) -> Path:
    return folder / f"{take.name}.h5"


@contextmanager
def claimed(folder: Path, takes: Sequence[Take], simulated: bool) -> Iterator[None]:
    """Hold the folder against other runs, once it is known to be this campaign's."""
    if folder.exists() and not folder.is_dir():
        raise RadarDaqError(f"{folder} is a file. Give a folder for the campaign.")
    folder.mkdir(parents=True, exist_ok=True)
    busy = f"Another campaign is running in {folder}. Wait for it."
    with exclusive(folder / f"{_MARK}.lock", busy):
        _mark(folder, takes, "simulated" if simulated else "real")
        yield


def is_taken(path: Path) -> bool:
    """Whether every pulse is on disk, as it also is after a kill at the very end."""
    try:
        with open_recording(path) as recording:
            if recording.ending != "interrupted":
                return recording.ending in ("complete", "recovered")
            return recording.pulses == make_plan(_config_of(path)).pulses
    except RadarDaqError:
        return False


def other_settings(path: Path, take: Take) -> bool:
    """Whether the plan has changed since this recording was made."""
    then, now = (
        config.changed({"capture.notes": ""}) for config in (_config_of(path), take.config)
    )
    return any(
        getattr(then, table) != getattr(now, table) for table in ("waveform", "capture", "scan")
    )


def set_aside(folder: Path, take: Take) -> Path:
    """Clear the way for another try. Part of a pass may be all that there will ever be."""
    (kept,) = free_paths([folder / _PARTIAL / take.name], [".h5"], "-try1", "-try{}")
    kept.parent.mkdir(exist_ok=True)
    for path in _files(folder, take)[1:]:
        path.unlink(missing_ok=True)
    return recording_path(folder, take).rename(kept)


def bring_back(kept: Sequence[Path], folder: Path, take: Take) -> None:
    """Where no try succeeded, the one with the most data stands for the capture."""
    path = recording_path(folder, take)
    best = max(filter(Path.exists, [path, *kept]), key=lambda p: p.stat().st_size, default=path)
    if best != path:
        if path.exists():
            set_aside(folder, take)
        best.rename(path)


def _mark(folder: Path, takes: Sequence[Take], bench: str) -> None:
    mark = folder / _MARK
    if not mark.exists():
        ours = [path for take in takes for path in _files(folder, take)]
        for path in filter(Path.exists, [*ours, folder / SUMMARY, folder / SHEET]):
            raise RadarDaqError(
                f"{path} already exists, and no campaign made it. Choose another folder."
            )
    elif (earlier := mark.read_text()) not in (bench, "") and any(folder.glob("*.h5")):
        raise RadarDaqError(
            f"{folder} holds captures of a {earlier} bench, which would count as taken. "
            "Choose another folder."
        )
    mark.write_text(bench)


def _files(folder: Path, take: Take) -> list[Path]:
    recording = recording_path(folder, take)
    return [recording, image_path(recording), picture_path(image_path(recording))]


def _config_of(path: Path) -> Config:
    with open_recording(path) as recording:
        return validate(Config, parse_toml(recording.header.configuration, path), path)
