"""One recipe over a folder of recordings."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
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
from ._job import ImageJob, Outcome, image_path
from ._local import cores, run_locally
from ._summary import SHEET, SUMMARY, with_doubtful_first, write_summary

_SUFFIXES = (".h5", ".hdf5")
# This file marks an earlier run's folder, whose files may be replaced without `overwrite`.
_MARK = ".reprocessed"


@dataclass(frozen=True)
class Batch:
    """The result of `reprocess`.

    Attributes:
        outcomes: One for each recording, in the summary's order. Each has a `name`, a `status`
            ("made", "up to date" or "failed"), a `message`, the `image` file's path, and that
            image's `verdict`, `verdict_reasons`, `target` and `targets`. With `all_targets` there
            is one for each target.
        summary: The CSV table of the outcomes.
        sheet: The HTML contact sheet.
    """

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
    doubtful_first: bool = False,
    all_targets: bool = False,
    overwrite: bool = False,
    listener: Listener = ignore,
) -> Batch:
    """Image every recording in and below a folder, skipping those whose image is up to date.

    Args:
        folder: Where to look for .h5 and .hdf5 recordings.
        output: The folder for the images, their pictures and the summary.
        recipe: A `Recipe`, or a TOML or image file that holds one. By default, each recording's
            own.
        changes: Values to put in the recipe, by dotted key, as in `{"window": "hann"}`.
        processes: How many worker processes to start. By default, one for each core.
        scheduler: The address of a Dask scheduler, to run there instead. Its workers must see the
            same files.
        doubtful_first: List the doubtful images before the rest. Otherwise, and within each group,
            the order is the natural one of the paths.
        all_targets: Image every target of each recording, and not only the recipe's. The second
            goes to NAME-image-target-2.h5, and so on.
        overwrite: Make every image again. Also needed where `output` holds files of the same names
            that no earlier run wrote.
        listener: Called with each event, a mapping whose "event" is "progress" or "warning".

    Returns:
        The outcome for each recording. One that cannot be imaged is marked as failed, and the rest
        go on.

    Raises:
        RadarDaqError: The recipe or `processes` is invalid, `folder` holds no recordings, `output`
            is in use or holds files that may not be replaced, or the workers or the scheduler
            cannot be reached.
    """
    folder, output = Path(folder), Path(output)
    if processes is not None and processes < 1:
        raise RadarDaqError(f"processes = {processes}: give 1 or more.")
    if recipe is not None and not isinstance(recipe, Recipe):
        recipe = load_recipe(recipe)
    changes = with_paths_from(Path(), changes or {})
    if all_targets:
        if changes.get("target") is not None:
            raise RadarDaqError("Give either --all-targets or --target, not both.")
        changes["target"] = 1
    (recipe or Recipe()).changed(changes)  # check the changes once, not for every recording
    if not folder.is_dir():
        raise RadarDaqError(f"{folder} is not a folder. For one recording, use `radar-daq image`.")

    names = _candidates(folder, output, listener)
    images = [image_path(output.absolute() / name) for name in names]
    jobs = [
        ImageJob(
            name.as_posix(),
            (folder / name).absolute(),
            image,
            recipe,
            changes,
            overwrite,
            all_targets,
        )
        for name, image in zip(names, images, strict=True)
    ]
    none = RadarDaqError(
        f"{folder} holds no recordings ({', '.join(_SUFFIXES)}). `radar-daq import` makes them "
        "from other files."
    )
    if not jobs:
        raise none
    run = partial(_run_all, processes=processes or cores(), scheduler=scheduler, listener=listener)
    images += _further_images(output, images) if all_targets else []
    with _locked_output(output, images, overwrite):
        if not (outcomes := run(jobs, "Reprocessing")):
            raise none
        if all_targets and (further := _further_jobs(jobs, outcomes)):
            images += [job.image for job in further]
            outcomes += run(further, "Imaging further targets")
        order = {job.name: place for place, job in enumerate(jobs)}
        outcomes.sort(key=lambda outcome: (order[outcome.name], outcome.target))
        title = f"Recordings in {folder.resolve().name}"
        files = write_summary(output, outcomes, title, doubtful_first=doubtful_first)
        return Batch(with_doubtful_first(outcomes) if doubtful_first else tuple(outcomes), *files)


def _run_all(
    jobs: Sequence[ImageJob], task: str, processes: int, scheduler: str | None, listener: Listener
) -> list[Outcome]:
    outcomes = []
    listener(progress(task, 0, len(jobs)))
    work = run_on_cluster(jobs, scheduler, listener) if scheduler else run_locally(jobs, processes)
    with closing(work):
        for done, outcome in enumerate(work, 1):
            if outcome:
                outcomes.append(outcome)
                if outcome.status == "failed":
                    listener(warning(outcome.message))
            listener(progress(task, done, len(jobs)))
    return outcomes


def _further_jobs(jobs: Sequence[ImageJob], outcomes: Sequence[Outcome]) -> list[ImageJob]:
    """A job for each target but the first that these jobs found."""
    counts = {outcome.name: len(outcome.targets) for outcome in outcomes}
    return [job.for_target(n) for job in jobs for n in range(2, counts.get(job.name, 0) + 1)]


def _further_images(output: Path, images: Sequence[Path]) -> list[Path]:
    """The further targets' image files of which `output` holds the file or its picture already."""
    firsts = set(images)
    return [
        path.with_suffix(".h5")
        for path in output.absolute().rglob("*-target-*")
        if (match := re.fullmatch(r"(.+)-target-\d+\.(h5|png)", path.name))
        and path.with_name(f"{match[1]}.h5") in firsts
    ]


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
def _locked_output(output: Path, images: Sequence[Path], overwrite: bool) -> Iterator[None]:
    """Lock the output folder against other runs, and remove the scratch files of killed workers.

    `images` may grow meanwhile.
    """
    if output.exists() and not output.is_dir():
        raise RadarDaqError(f"{output} is a file. Give a folder for the images.")

    def files() -> list[Path]:
        return [*images, *map(picture_path, images), output / SUMMARY, output / SHEET]

    if not (output / _MARK).exists():
        for path in files():
            check_output(path, overwrite=overwrite)
    output.mkdir(parents=True, exist_ok=True)
    busy = f"Another run is writing to {output}. Wait for it, or choose another folder."
    with exclusive(output / f"{_MARK}.lock", busy):
        (output / _MARK).touch()
        try:
            yield
        finally:
            remove_scratch(files())
