"""Safe file output: atomic writes, no overwriting unless asked, free names and lock files."""

import hashlib
import itertools
import os
import secrets
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

from ._errors import RadarDaqError

PathLike: TypeAlias = str | os.PathLike[str]

# Not TMPDIR, which may differ between two programs that must see each other's locks.
_LOCKS = Path("/tmp" if os.name == "posix" else tempfile.gettempdir())


def check_output(
    path: Path, *, overwrite: bool = False, inputs: tuple[Path, ...] = (), ours: bool = False
) -> None:
    """Refuse an output path before work starts.

    Not even `overwrite` may replace an input, or a file that is being recorded. `ours` says that
    the caller is the one recording it.
    """
    if not ours and _lock_path(os.path.realpath(path)).exists():
        with being_recorded(path):
            pass
    if path.is_dir():
        raise RadarDaqError(f"{path} is a folder. Give the name of a file to write.")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise RadarDaqError(f"{path} is also the input. Choose another name for the output.")
    if path.exists() and not overwrite:
        raise RadarDaqError(f"{path} already exists. Choose another name, or pass --overwrite.")
    folder = next((each for each in path.parents if each.exists()), Path())
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        fault = "is read-only" if folder.is_dir() else "is not a folder"
        raise RadarDaqError(f"Cannot write {path}: {folder} {fault}. Choose another place.")


def file_sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def new_file(path: Path, *, overwrite: bool = False, ours: bool = False) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which becomes `path` if the block succeeds."""
    check_output(path, overwrite=overwrite, ours=ours)
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.stem[:100]}.{secrets.token_hex(4)}.part{path.suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        check_output(path, overwrite=overwrite, ours=ours)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def remove_scratch(paths: Sequence[Path]) -> None:
    """Delete the scratch files that a killed process left while `new_file` wrote these paths."""
    ours = {(path.parent, path.stem[:100], path.suffix) for path in paths}
    for folder in {path.parent for path in paths}:
        for path in folder.glob(".*.????????.part.*"):
            if (folder, path.name[1:].rsplit(".", 3)[0], path.suffix) in ours:
                path.unlink(missing_ok=True)


def free_paths(
    stems: Sequence[Path], endings: Sequence[str], first: str = "", numbered: str = "-{}"
) -> list[Path]:
    """Name a set of files, numbering them alike so that none of them exists yet.

    Args:
        stems: The start of each path, up to the place of the number.
        endings: What follows the number. Each stem gets each ending.
        first: What stands in the number's place on the first try.
        numbered: The format of the numbers that are tried next, from 2 upwards.
    """
    numbers = itertools.chain([first], map(numbered.format, itertools.count(2)))
    choices = ([Path(f"{stem}{n}{end}") for stem in stems for end in endings] for n in numbers)
    return next(paths for paths in choices if not any(map(Path.exists, paths)))


def exclusive(lock: Path, busy: str, **options: Any) -> AbstractContextManager[object]:
    """Take a lock file, or raise `busy` as the error. The system frees it if this program dies."""
    from filelock import FileLock, Timeout  # slow to import

    try:
        return FileLock(lock, **options).acquire(timeout=0)
    except Timeout:
        raise RadarDaqError(busy) from None


def exclusive_use(name: str, busy: str) -> AbstractContextManager[object]:
    """Lock whatever `name` stands for against every program on this computer, or raise `busy`."""
    return exclusive(_lock_path(name), busy, mode=0o666, thread_local=False)


@contextmanager
def being_recorded(path: Path) -> Iterator[None]:
    """Keep every other writer from `path`. The file itself is not locked, and can be read."""
    name = os.path.realpath(path)
    with exclusive_use(name, f"{path} is being recorded. Choose another name, or wait."):
        try:
            yield
        finally:
            with suppress(OSError):
                _lock_path(name).unlink()


def _lock_path(name: str) -> Path:
    return _LOCKS / f"radar-daq-{hashlib.sha256(os.fsencode(name)).hexdigest()[:16]}.lock"
