"""The command line. Each command imports what it needs when it runs, so that starting is quick."""

import io
import json
import sys
from typing import Annotated, NoReturn

import typer

from .._base import RadarDaqError, escape_controls
from . import _bench, _calibrate, _demo, _field, _files, _imaging, _import
from ._logging import with_log_options

app = typer.Typer(
    help="Radar acquisition and ISAR imaging. Start with: radar-daq demo",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

for command in (
    _demo.demo,
    _bench.example,
    _bench.check,
    _bench.sim,
    _bench.acquire,
    _bench.fetch,
    _calibrate.calibrate,
    _files.info,
    _files.verify,
    _files.recover,
    _import.import_,
    _files.export,
    _imaging.image,
    _imaging.compare,
    _imaging.movie,
    _imaging.reprocess,
    _field.campaign,
    _field.serve,
):
    summary = (command.__doc__ or "").partition(".")[0] + "."
    app.command(command.__name__.rstrip("_"), short_help=summary)(with_log_options(command))


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"radar-daq {version('radar-daq')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Typer reads the options that come before a command from this signature."""


def main() -> None:
    """Run a command, and turn a failure that the user can put right into one message."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="radar-daq")
    except RadarDaqError as error:
        _fail(str(error))
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        _fail("Out of memory. Take fewer pulses or a narrower range gate.")


def _fail(message: str) -> NoReturn:
    if "--json" in sys.argv:
        print(json.dumps({"event": "error", "message": message}), flush=True)
    sys.exit(f"Error: {escape_controls(message)}")
