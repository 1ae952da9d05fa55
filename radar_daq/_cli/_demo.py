"""The command that shows the whole job: demo."""

import shutil
from pathlib import Path
from typing import Annotated, Any

import typer

from .._base import free_paths, stop_on_signals
from .._config import example_path
from ._bench import load
from ._console import Console, Json, Overwrite, table
from ._verdict import closing_lines

_ENDINGS = (".toml", ".h5", "-image.h5", "-image.png", "-calibration.h5")


def demo(
    name: Annotated[str, typer.Argument(help="One of `radar-daq example`.")] = "ship",
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder.")] = Path("demo"),
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Simulate an example's bench, record a capture, focus it and draw it."""
    from .._acquisition import acquire

    example = example_path(name)
    config = load(example, None)
    paths = [output / f"{name}{ending}" for ending in _ENDINGS]
    copy, recording, image, picture, calibration = (
        paths if overwrite else free_paths([output / name], _ENDINGS)
    )
    output.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(example, copy)
    files = {"config": copy}
    with Console(as_json) as console:
        with stop_on_signals() as stop:
            options: dict[str, Any] = {"overwrite": overwrite, "stop": stop, "listener": console}
            if config.calibration.reference:
                from .._calibration import calibrate

                run = calibrate(config, calibration, simulate=True, **options)
                config = config.changed({"calibration.file": str(calibration.absolute())})
                files |= {"calibration": calibration, "report": run.picture}
            acquire(config, recording, simulate=True, **options)
        from .._imaging import make_image
        from .._store import target_rows

        made = make_image(recording, image, config.imaging, overwrite=overwrite, listener=console)
        files |= {"recording": recording, "image": image, "picture": picture}
        judged = {"verdict": made.verdict, "verdict_reasons": made.verdict_reasons}
        values = {**files, **judged, "targets": made.summary()["targets"]}
        rows = [*files.items(), *target_rows(made)]
        console.result(values, "\n".join([table(rows), *closing_lines(made)]))
