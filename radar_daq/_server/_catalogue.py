"""The data folder. Its files are the catalogue, so a restart forgets nothing.

An id is a file's path within the folder, without ".h5" and with "~" for each slash. It is only
ever looked up among the files that are there, and never joined to a path.
"""

import os
import re
import threading
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from processing import Verdict

from .._base import RadarDaqError, free_paths
from .._batch import image_path
from .._config import slug
from .._store import RECORDING, file_format, open_recording, read_verdict
from ._http_errors import NotFound
from ._replies import RecordingInfo

CALIBRATIONS, CAMPAIGNS = "calibrations", "campaigns"
_IMAGE = re.compile(r"(.+)-image(?:-(\d+))?")


class Catalogue:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        self.writing_since_ns: int | None = None  # while a job may be writing a recording
        self._known: dict[str, tuple[tuple[int, int], RecordingInfo | None]] = {}
        self._verdicts: dict[str, tuple[tuple[int, int], Verdict | None]] = {}
        self._mutex = threading.Lock()

    def id_of(self, path: Path) -> str:
        name = "~".join(path.relative_to(self.folder).parts).removesuffix(".h5")
        return name.encode(errors="replace").decode()

    def new_path(self, name: str = "", within: str = "", suffix: str = ".h5") -> Path:
        """A free path whose name starts with the time in UTC.

        The name is not reserved, so only the job that holds the bench may call this.
        """
        stem = "-".join(filter(None, [f"{datetime.now(UTC):%Y%m%d-%H%M%S}", slug(name)]))
        return free_paths([self.folder / within / stem], [suffix, ".png"])[0]

    def new_image_path(self, recording: Path) -> Path:
        return free_paths([image_path(recording).with_suffix("")], [".h5", ".png"])[0]

    def recordings(self) -> list[RecordingInfo]:
        """Every recording in and below the folder, the newest first."""
        files = self._files()
        images = _images_among(files)
        with self._mutex:
            self._known = {name: self._known[name] for name in files.keys() & self._known.keys()}
            self._verdicts = {name: each for name, each in self._verdicts.items() if name in files}
        found = [self._recording(name, files, images[name]) for name in files]
        return sorted(filter(None, found), key=lambda r: (r.started_utc, r.id), reverse=True)

    def recording(self, recording_id: str) -> tuple[RecordingInfo, Path]:
        files = self._files()
        if path := files.get(recording_id):
            images = _images_among(files)[recording_id]
            if info := self._recording(recording_id, files, images):
                return info, path
        raise NotFound("There is no such recording.")

    def image(self, image_id: str) -> Path:
        if (path := self._files().get(image_id)) and _IMAGE.fullmatch(image_id):
            return path
        raise NotFound("There is no such image.")

    def entry(self, *names: str) -> Path:
        """The path of an existing entry, given one name for each level. Raises NotFound."""
        path = self.folder
        for name in names:
            found = [entry.path for entry in _entries(path) if entry.name == name]
            if not found:
                raise NotFound(f"The data folder has no {'/'.join(names)}.")
            path = Path(found[0])
        return path

    def _files(self) -> dict[str, Path]:
        return {self.id_of(path): path for path in _hdf5_files(self.folder)}

    def _recording(
        self, name: str, files: dict[str, Path], images: list[str]
    ) -> RecordingInfo | None:
        path = files[name]
        try:
            status = path.stat()
        except OSError:
            return None
        stamp, since_ns = (status.st_size, status.st_mtime_ns), self.writing_since_ns
        with self._mutex:
            if name not in self._known or self._known[name][0] != stamp:
                self._known[name] = stamp, _read_info(name, path, status)
            if not (info := self._known[name][1]):
                return None
            unfinished = info.ending in ("interrupted", "unreadable")
            if unfinished and since_ns is not None and status.st_mtime_ns >= since_ns:
                del self._known[name]  # not cached: its last write may leave size and mtime as is
                return info.model_copy(update={"ending": "recording", "message": ""})
            verdicts = tuple(self._verdict(image, files[image]) for image in images)
        return info.model_copy(update={"images": tuple(images), "verdicts": verdicts})

    def _verdict(self, name: str, path: Path) -> Verdict | None:
        """An image's verdict, read again only if its file has changed. Call with the mutex held."""
        try:
            status = path.stat()
            stamp = status.st_size, status.st_mtime_ns
            if name not in self._verdicts or self._verdicts[name][0] != stamp:
                self._verdicts[name] = stamp, None  # a damaged file is not tried at every listing
                self._verdicts[name] = stamp, read_verdict(path)
        except (OSError, RadarDaqError):
            return None
        return self._verdicts[name][1]


def _read_info(name: str, path: Path, status: os.stat_result) -> RecordingInfo | None:
    """A recording's details, or None for an image or a calibration."""
    modified_utc = datetime.fromtimestamp(status.st_mtime, UTC).isoformat(timespec="milliseconds")
    try:
        if file_format(path) != RECORDING:
            return None
        with open_recording(path) as recording:
            return RecordingInfo(
                id=name,
                ending=recording.ending,
                message=recording.ending_message,
                size_bytes=status.st_size,
                started_utc=recording.header.started_utc or modified_utc,
                pulses=recording.pulses,
                notes=recording.header.notes,
                simulated=recording.header.simulated,
                warnings=recording.warnings,
            )
    except RadarDaqError as error:
        return RecordingInfo(
            id=name,
            ending="unreadable",
            message=str(error).encode(errors="replace").decode(),
            size_bytes=status.st_size,
            started_utc=modified_utc,
        )


def _images_among(files: dict[str, Path]) -> defaultdict[str, list[str]]:
    """The ids of the images of each recording, the oldest first."""
    images = defaultdict(list)
    matches = filter(None, map(_IMAGE.fullmatch, files))
    for match in sorted(matches, key=lambda match: int(match[2] or 1)):
        images[match[1]].append(match[0])
    return images


def _hdf5_files(folder: Path) -> Iterator[Path]:
    for entry in _entries(folder):
        if entry.is_dir():
            yield from _hdf5_files(Path(entry.path))
        elif entry.name.endswith(".h5"):
            yield Path(entry.path)


def _entries(folder: Path) -> list[os.DirEntry[str]]:
    """A folder's entries, without hidden ones or symbolic links, which could lead outside it."""
    try:
        with os.scandir(folder) as entries:
            return [e for e in entries if not (e.name.startswith(".") or e.is_symlink())]
    except OSError:
        return []
