"""One recipe over a folder of recordings."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from .._base import (
    Listener,
    PathLike,
    RadarDaqError,
    check_output,
    exclusive,
    ignore,
    progress,
    remove_scratch,
    warning,
)
from .._config import Recipe, with_paths_from
from .._imaging import AnyRecipe, Changes, load_recipe, picture_path
from ._cluster import run_on_cluster
from ._job import Job, Outcome, image_path
from ._local import cores, run_locally
from ._summary import SHEET, SUMMARY, write_summary

_SUFFIXES = (".h5", ".hdf5")
# Marks a folder whose images and summary a later run may replace unasked.
_MARK = ".reprocessed"


@dataclass(frozen=True)
class Batch:
    """The outcome for each recording, in natural order, and the two files that list them."""

    outcomes: tuple[Outcome, ...]
    summary: Path
    sheet: Path


def reprocess(
    folder: PathLike,
    output: PathLike,
    recipe: AnyRecipe = None,
    *,
    changes: Changes = None,
    processes: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    listener: Listener = ignore,
) -> Batch:
    """Image every recording in and below `folder` whose image in `output` is not up to date.

    A bad recording fails alone. `overwrite` makes every image again, and is needed where `output`
    holds files of the same names that no earlier run wrote. The work runs in `processes` new
    processes, by default one a core, or on the Dask cluster whose address is `scheduler`.
    """
    folder, output = Path(folder), Path(output)
    if processes is not None and processes < 1:
        raise RadarDaqError(f"processes = {processes}: give 1 or more.")
    if recipe is not None and not isinstance(recipe, Recipe):
        recipe = load_recipe(recipe)
    changes = with_paths_from(Path(), changes or {})
    (recipe or Recipe()).changed(changes)  # a mistake here would fail every recording
    if not folder.is_dir():
        raise RadarDaqError(f"{folder} is not a folder. For one recording, use `radar-daq image`.")

    names = _candidates(folder, output, listener)
    images = [image_path(output.absolute() / name) for name in names]
    jobs = [
        Job(name.as_posix(), (folder / name).absolute(), image, recipe, changes, overwrite)
        for name, image in zip(names, images, strict=True)
    ]
    none = RadarDaqError(
        f"{folder} holds no recordings ({', '.join(_SUFFIXES)}). `radar-daq import` makes them "
        "from other files."
    )
    if not jobs:
        raise none
    with _taken_over(output, images, overwrite):
        if not (outcomes := _run(jobs, processes or cores(), scheduler, listener)):
            raise none
        title = f"Recordings in {folder.resolve().name}"
        return Batch(outcomes, *write_summary(output, outcomes, title))


def _run(
    jobs: Sequence[Job], processes: int, scheduler: str | None, listener: Listener
) -> tuple[Outcome, ...]:
    outcomes: dict[str, Outcome] = {}
    listener(progress("Reprocessing", 0, len(jobs)))
    work = run_on_cluster(jobs, scheduler, listener) if scheduler else run_locally(jobs, processes)
    with closing(work):
        for done, outcome in enumerate(work, 1):
            if outcome:
                outcomes[outcome.name] = outcome
                if outcome.status == "failed":
                    listener(warning(outcome.message))
            listener(progress("Reprocessing", done, len(jobs)))
    return tuple(outcomes[job.name] for job in jobs if job.name in outcomes)


def _candidates(folder: Path, output: Path, listener: Listener) -> list[Path]:
    """Relative paths in natural order, without what is hidden or lies in `output`."""

    def unreadable(error: OSError) -> None:
        listener(warning(f"Cannot look into {error.filename}: {error.strerror}."))

    found = []
    for parent, folders, files in os.walk(folder, onerror=unreadable):
        folders[:] = [
            name
            for name in folders
            if not name.startswith(".") and Path(parent, name).resolve() != output.resolve()
        ]
        found += [
            Path(parent, name).relative_to(folder)
            for name in files
            if name.lower().endswith(_SUFFIXES) and not name.startswith(".")
        ]
    return sorted(found, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(20), str(path)))


@contextmanager
def _taken_over(output: Path, images: Sequence[Path], overwrite: bool) -> Iterator[None]:
    """Hold the output folder against other runs, and clear away what killed workers left."""
    if output.exists() and not output.is_dir():
        raise RadarDaqError(f"{output} is a file. Give a folder for the images.")
    files = [*images, *map(picture_path, images), output / SUMMARY, output / SHEET]
    if not (output / _MARK).exists():
        for path in files:
            check_output(path, overwrite=overwrite)
    output.mkdir(parents=True, exist_ok=True)
    busy = f"Another run is writing to {output}. Wait for it, or choose another folder."
    with exclusive(output / f"{_MARK}.lock", busy):
        (output / _MARK).touch()
        try:
            yield
        finally:
            remove_scratch(files)
