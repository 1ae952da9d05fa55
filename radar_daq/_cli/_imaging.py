"""The commands that make images: image, compare, movie and reprocess."""

from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._base import RadarDaqError
from .._config import parse_quantity
from ._console import Console, Json, Overwrite, table
from ._recipe import RecipePath, with_recipe_options
from ._verdict import batch_rows, closing_lines, verdict_word

if TYPE_CHECKING:
    from .._imaging import Trial

RecordingPath = Annotated[Path, typer.Argument(metavar="RECORDING", help="A recording.")]


def _output(what: str, ending: str) -> Any:
    return typer.Option("--output", "-o", help=f"{what} [default: RECORDING-{ending}]")


def _beside(recording: Path, ending: str) -> Path:
    return recording.parent / f"{recording.stem}-{ending}"


@with_recipe_options
def image(
    recording: RecordingPath,
    output: Annotated[Path | None, _output("The image file.", "image.h5")] = None,
    recipe: RecipePath = None,
    *,
    changes: dict[str, Any],
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Focus a recording, and write an image file and its picture."""
    from .._imaging import make_image, picture_path
    from .._store import image_rows, motion_rows

    output = output or _beside(recording, "image.h5")
    with Console(as_json) as console:
        made = make_image(
            recording, output, recipe, changes=changes, overwrite=overwrite, listener=console
        )
        files = {"image": output, "picture": picture_path(output)}
        reasons = [
            (f"Why {step.stage} {step.method}", step.reason) for step in made.steps if step.reason
        ]
        written = [(kind.title(), path) for kind, path in files.items()]
        rows = [*image_rows(made), *motion_rows(made), *reasons, *written]
        console.result(files | made.summary(), "\n".join([table(rows), *closing_lines(made)]))


@with_recipe_options
def compare(
    recording: RecordingPath,
    output: Annotated[Path | None, _output("The sheet: PNG, PDF or SVG.", "compare.png")] = None,
    methods: Annotated[
        list[str] | None,
        typer.Option(
            "--method",
            "-m",
            metavar="A+B+C",
            help="Align, autofocus and former, as in peak+pga. Repeat it for each to try. "
            "[default: those that suit the recording]",
        ),
    ] = None,
    recipe: RecipePath = None,
    *,
    changes: dict[str, Any],
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Run several methods on one recording, and give a table and a sheet of their images."""
    from .._imaging import compare

    output = output or _beside(recording, "compare.png")
    with Console(as_json) as console:
        trials = compare(
            recording,
            output,
            recipe,
            methods=methods or (),
            changes=changes,
            overwrite=overwrite,
            listener=console,
        )
        heading = ("Method", "Entropy", "Contrast", "Peak (dB)", "Time (s)", "Verdict")
        rows = [heading, *map(_trial_row, trials)]
        values = {"sheet": output, "methods": [asdict(trial) for trial in trials]}
        console.result(values, f"{table(rows)}\n\nThe images are in {output}.")


def _trial_row(trial: "Trial") -> tuple[str, ...]:
    if (quality := trial.quality) is None:
        return trial.method, "", "", "", f"{trial.seconds:.2f}", "failed"
    figures = f"{quality.entropy:.3f}", f"{quality.contrast:.1f}", f"{quality.peak_db:z.1f}"
    return trial.method, *figures, f"{trial.seconds:.2f}", verdict_word(trial.verdict)


@with_recipe_options
def movie(
    recording: RecordingPath,
    output: Annotated[Path | None, _output("The GIF to write.", "movie.gif")] = None,
    dwell: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="The time in each frame. [default: from the data]"),
    ] = None,
    frames: Annotated[int, typer.Option(help="How many frames.")] = 24,
    fps: Annotated[float, typer.Option(help="Frames shown in a second.")] = 8,
    recipe: RecipePath = None,
    *,
    changes: dict[str, Any],
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Animate intervals that slide through a recording, with the target held steady."""
    from .._imaging import make_movie

    try:
        dwell_s = None if dwell is None else parse_quantity(dwell, "s")
    except ValueError as error:
        raise RadarDaqError(f"--dwell {dwell}: {error}.") from error
    output = output or _beside(recording, "movie.gif")
    with Console(as_json) as console:
        made = make_movie(
            recording,
            output,
            recipe,
            dwell_s=dwell_s,
            frames=frames,
            frames_per_s=fps,
            changes=changes,
            overwrite=overwrite,
            listener=console,
        )
        values = {"movie": output, "frames": [asdict(frame) for frame in made]}
        each_s = made[0].stop_s - made[0].start_s
        counts = Counter(verdict_word(frame.verdict) for frame in made)
        verdicts = ", ".join(f"{count} {word}" for word, count in counts.most_common())
        text = f"{output} has {len(made)} frames of {each_s:.3g} s each: {verdicts}."
        console.result(values, text)


@with_recipe_options
def reprocess(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Recordings, in it and below.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for the results.")],
    recipe: RecipePath = None,
    *,
    changes: dict[str, Any],
    processes: Annotated[
        int | None, typer.Option(min=1, help="How many to run at once. [default: one a core]")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    doubtful_first: Annotated[
        bool, typer.Option("--doubtful-first", help="List doubtful images first in the summary.")
    ] = False,
    all_targets: Annotated[
        bool, typer.Option("--all-targets", help="Make an image of every target that is found.")
    ] = False,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Make every image again, whatever is there.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Image a folder of recordings with one recipe, skipping what is up to date."""
    from .._batch import count_statuses, count_verdicts, doubts_of, reprocess

    with Console(as_json) as console:
        batch = reprocess(
            folder,
            output,
            recipe,
            changes=changes,
            processes=processes,
            scheduler=scheduler,
            doubtful_first=doubtful_first,
            all_targets=all_targets,
            overwrite=overwrite,
            listener=console,
        )
        statuses = [outcome.status for outcome in batch.outcomes]
        failures = {each.label: each.message for each in batch.outcomes if each.status == "failed"}
        files = {"summary": batch.summary, "sheet": batch.sheet}
        counts = {"made": statuses.count("made"), "up_to_date": statuses.count("up to date")}
        verdicts, doubtful = count_verdicts(batch.outcomes), doubts_of(batch.outcomes)
        several = {each.name: len(each.targets) for each in batch.outcomes if each.targets[1:]}
        rows = [("Targets" if all_targets else "Recordings", count_statuses(batch.outcomes))]
        rows += batch_rows(verdicts, doubtful)
        rows += [(f"{count} targets", name) for name, count in several.items()]
        rows += [("Failed", name) for name in failures]
        rows += [(kind.title(), str(path)) for kind, path in files.items()]
        values = {**counts, "failed": len(failures), "failures": failures, **files}
        values |= {"verdicts": verdicts, "doubtful": doubtful, "several_targets": several}
        console.result(values, table(rows))
    if failures:
        raise typer.Exit(1)
