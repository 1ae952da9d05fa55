"""The command that measures a radar's flaws: calibrate."""

import os
import sys
import threading
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._errors import RadarDaqError
from .._files import check_output
from .._signals import stop_on_signals
from ._bench import load
from ._console import ConfigPath, Console, Json, Overwrite, Settings, Simulate, table

if TYPE_CHECKING:
    from .._calibration import CalibrationRun, SceneRequest


def _file(flag: str, text: str) -> Any:
    return typer.Option(flag, metavar="FILE", help=text)


def calibrate(
    config: ConfigPath,
    output: Annotated[Path, typer.Option("--output", "-o", help="The calibration to write.")],
    simulate: Simulate = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Capture without prompts.")] = False,
    empty: Annotated[Path | None, _file("--empty", "A recording of the empty scene.")] = None,
    reference: Annotated[Path | None, _file("--reference", "A recording of the reference.")] = None,
    earlier: Annotated[Path | None, _file("--compare", "Show the drift since this one.")] = None,
    settings: Settings = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Measure the radar on an empty scene and a reference target, or on recordings of them."""
    from .. import _calibration
    from .._calibration._words import failures

    checked = load(config, settings)
    check_output(output, overwrite=overwrite, inputs=(config,))
    if (empty is None) != (reference is None):
        raise RadarDaqError("Give both --empty and --reference, or neither to capture them now.")
    with Console(as_json) as console:
        options: dict[str, Any] = {"earlier": earlier, "overwrite": overwrite, "listener": console}
        if empty and reference:
            run = _calibration.calibrate_recordings(checked, empty, reference, output, **options)
        else:
            with stop_on_signals() as stop:
                ask = None if yes else partial(_prompt, console, stop)
                run = _calibration.calibrate(
                    checked, output, simulate=simulate, ask=ask, stop=stop, **options
                )
        console.result(run.summary(), _report(run))
    if not run.passed:
        raise RadarDaqError(
            f"{output} was written, but is outside its limits: {failures(run.calibration)}."
        )


def _report(run: "CalibrationRun") -> str:
    from .._calibration._words import check_rows, description, finding_rows

    made = run.calibration
    files = [("Calibration", run.path), ("Report", run.picture)]
    files += [("Empty scene", run.empty), ("Reference", run.reference)]
    heading = f"{'PASS' if made.passed else 'FAIL'}: {description(made)}"
    return "\n\n".join([heading, table(check_rows(made)), table([*finding_rows(made), *files])])


def _prompt(console: Console, stop: threading.Event, request: "SceneRequest") -> None:
    """Return when Enter is pressed, or `stop` is set."""
    console.pause()
    _forget_keys()
    console({"event": "prompt", "scene": request.scene, "message": request.text})
    print(f"RF is off. {request.text}\nPress Enter to transmit, or Ctrl-C.", file=sys.stderr)
    entered = threading.Event()
    # A read cannot be called off, so it is left to a thread that holds none of Python's locks.
    reader = threading.Thread(target=_read_line, args=(entered,), daemon=True)
    reader.start()
    while reader.is_alive() and not stop.is_set():
        reader.join(0.05)
    if not (entered.is_set() or stop.is_set()):
        raise RadarDaqError("The input ended at a prompt. To run without prompts, pass --yes.")


def _read_line(entered: threading.Event) -> None:
    with suppress(OSError):
        while key := os.read(0, 1):
            if key == b"\n":
                entered.set()
                return


def _forget_keys() -> None:
    """An Enter pressed once too often must not switch RF on while someone is at the scene."""
    if not os.isatty(0):
        return
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        termios.tcflush(0, termios.TCIFLUSH)
