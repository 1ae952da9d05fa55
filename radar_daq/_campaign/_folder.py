"""A campaign's folder. Progress is read from the recordings in it; there is no other log."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from .._base import RadarDaqError, exclusive, free_paths
from .._batch import SHEET, SUMMARY, image_path
from .._config import Config, make_plan, parse_toml, validate
from .._imaging import picture_path
from .._store import open_recording
from ._plan import Take

# This file marks a campaign's folder, and says whether the bench was "real" or "simulated".
_MARK = ".campaign"
_PARTIAL = "partial"


def recording_path(folder: Path, take: Take) -> Path:
    return folder / f"{take.name}.h5"


@contextmanager
def locked(folder: Path, takes: Sequence[Take], simulated: bool) -> Iterator[None]:
    """Lock the folder against other runs. Refuses one that holds files of another origin."""
    if folder.exists() and not folder.is_dir():
        raise RadarDaqError(f"{folder} is a file. Give a folder for the campaign.")
    folder.mkdir(parents=True, exist_ok=True)
    busy = f"Another campaign is running in {folder}. Wait for it."
    with exclusive(folder / f"{_MARK}.lock", busy):
        _mark(folder, takes, "simulated" if simulated else "real")
        yield


def is_taken(path: Path) -> bool:
    """Whether a recording holds every pulse, even if a kill left it marked as interrupted."""
    try:
        with open_recording(path) as recording:
            if recording.ending != "interrupted":
                return recording.ending in ("complete", "recovered")
            return recording.pulses == make_plan(_config_of(path)).pulses
    except RadarDaqError:
        return False


def settings_changed(path: Path, take: Take) -> bool:
    """Whether the plan has changed since this recording was made."""
    then, now = (
        config.changed({"capture.notes": ""}) for config in (_config_of(path), take.config)
    )
    return any(
        getattr(then, table) != getattr(now, table) for table in ("waveform", "capture", "scan")
    )


def partial_path(folder: Path, take: Take, kind: str = "try") -> Path:
    """A free name in the `partial` folder."""
    return free_paths([folder / _PARTIAL / take.name], [".h5"], f"-{kind}1", f"-{kind}{{}}")[0]


def move_to_partial(folder: Path, take: Take) -> Path:
    """Move a failed try to the `partial` folder. It is kept, since a pass cannot be repeated."""
    kept = partial_path(folder, take)
    kept.parent.mkdir(exist_ok=True)
    for path in _files(folder, take)[1:]:
        path.unlink(missing_ok=True)
    return recording_path(folder, take).rename(kept)


def restore_largest(kept: Sequence[Path], folder: Path, take: Take) -> None:
    """After every try has failed, make the largest recording the take's own."""
    path = recording_path(folder, take)
    best = max(filter(Path.exists, [path, *kept]), key=lambda p: p.stat().st_size, default=path)
    if best != path:
        if path.exists():
            move_to_partial(folder, take)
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
