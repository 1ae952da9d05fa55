"""The command that shows the whole job: demo."""

import itertools
import shutil
from pathlib import Path
from typing import Annotated, Any

import typer

from .._base import stop_on_signals
from .._config import example_path
from ._bench import load
from ._console import Console, Json, Overwrite, table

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
    copy, recording, image, picture, calibration = _free_names(output, name, overwrite)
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

        make_image(recording, image, config.imaging, overwrite=overwrite, listener=console)
        files |= {"recording": recording, "image": image, "picture": picture}
        console.result(files, table(files.items()))


def _free_names(folder: Path, name: str, overwrite: bool) -> list[Path]:
    """A second run is numbered, and leaves the first alone."""
    stems = itertools.chain([name], (f"{name}-{run}" for run in itertools.count(2)))
    choices = ([folder / f"{stem}{ending}" for ending in _ENDINGS] for stem in stems)
    return next(paths for paths in choices if overwrite or not any(map(Path.exists, paths)))
