"""The command that measures a radar's errors: calibrate."""

import threading
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._base import RadarDaqError, check_output, stop_on_signals
from ._bench import load
from ._console import ConfigPath, Console, Json, Overwrite, Settings, Simulate, table
from ._prompt import guarding, prompt

if TYPE_CHECKING:
    from .._calibration import CalibrationRun, SceneRequest


def _path(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="FILE", help=text)


def calibrate(
    config: ConfigPath,
    output: Annotated[Path, typer.Option("--output", "-o", help="The calibration to write.")],
    simulate: Simulate = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Capture without prompts.")] = False,
    empty: Annotated[Path | None, _path("--empty", "A recording of the empty scene.")] = None,
    reference: Annotated[Path | None, _path("--reference", "A recording of the reference.")] = None,
    earlier: Annotated[Path | None, _path("--compare", "Show the drift since this one.")] = None,
    settings: Settings = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Measure the radar on an empty scene and a reference target, or on recordings of them."""
    from .._calibration import calibrate, calibrate_recordings
    from .._store import failed_checks

    checked = load(config, settings)
    check_output(output, overwrite=overwrite, inputs=(config,))
    if (empty is None) != (reference is None):
        raise RadarDaqError("Give both --empty and --reference, or neither to capture them now.")
    with Console(as_json) as console:
        options: dict[str, Any] = {"earlier": earlier, "overwrite": overwrite, "listener": console}
        if empty and reference:
            run = calibrate_recordings(checked, empty, reference, output, **options)
        else:
            with stop_on_signals() as stop:
                ask = None if yes else partial(_prompt_for_scene, console, stop)
                options["listener"] = console if yes else guarding(console, stop)
                run = calibrate(checked, output, simulate=simulate, ask=ask, stop=stop, **options)
        console.result(run.summary(), _calibration_text(run))
    if not run.passed:
        raise RadarDaqError(
            f"{output} was written, but is outside its limits: {failed_checks(run.calibration)}."
        )


def _calibration_text(run: "CalibrationRun") -> str:
    from .._store import calibration_line, check_rows, finding_rows

    made = run.calibration
    files = [("Calibration", run.path), ("Report", run.picture)]
    files += [("Empty scene", run.empty), ("Reference", run.reference)]
    heading = f"{'PASS' if made.passed else 'FAIL'}: {calibration_line(made)}"
    return "\n\n".join([heading, table(check_rows(made)), table([*finding_rows(made), *files])])


def _prompt_for_scene(console: Console, stop: threading.Event, request: "SceneRequest") -> None:
    prompt(console, stop, request.text, scene=request.scene)
