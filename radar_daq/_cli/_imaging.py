"""The commands that make images: image, compare, movie and reprocess."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ._console import Console, Json, Overwrite, table
from ._recipe import RecipePath, with_recipe_options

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
    from .._imaging._figures import figures
    from .._imaging._pipeline import make_image, picture_path

    output = output or _beside(recording, "image.h5")
    with Console(as_json) as console:
        made = make_image(
            recording, output, recipe, changes=changes, overwrite=overwrite, listener=console
        )
        files = {"image": output, "picture": picture_path(output)}
        reasons = [(f"Why {step.method}", step.reason) for step in made.steps if step.reason]
        written = [(kind.title(), path) for kind, path in files.items()]
        text = "\n".join([table([*figures(made), *reasons, *written]), *made.notes])
        console.result(files | made.summary(), text)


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
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Make every image again, whatever is there.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Image a folder of recordings with one recipe, skipping what is up to date."""
    from .. import _batch

    with Console(as_json) as console:
        batch = _batch.reprocess(
            folder,
            output,
            recipe,
            changes=changes,
            processes=processes,
            scheduler=scheduler,
            overwrite=overwrite,
            listener=console,
        )
        statuses = [outcome.status for outcome in batch.outcomes]
        failures = {each.name: each.message for each in batch.outcomes if each.status == "failed"}
        files = {"summary": batch.summary, "sheet": batch.sheet}
        counts = {"made": statuses.count("made"), "up_to_date": statuses.count("up to date")}
        rows = [("Recordings", _batch.tally(batch.outcomes))]
        rows += [("Failed", name) for name in failures]
        rows += [(kind.title(), str(path)) for kind, path in files.items()]
        console.result(
            counts | {"failed": len(failures), "failures": failures} | files, table(rows)
        )
    if failures:
        raise typer.Exit(1)
