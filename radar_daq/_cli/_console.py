"""What every command shares: the common options, and output to the terminal."""

import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self, TextIO

import typer

from .._base import Event, escape_controls, json_safe

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object a line, result last.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace an existing output.")]
Simulate = Annotated[bool, typer.Option("--simulate", help="Start a simulated bench and use it.")]
ConfigPath = Annotated[Path, typer.Argument(metavar="CONFIG", help="A configuration in TOML.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a setting: capture.pulses=500."),
]


class Console:
    """A listener that shows progress and warnings on standard error, and results on output."""

    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json
        self._bars: Progress | None = None
        self._tasks: dict[str, TaskID | None] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.pause()

    def __call__(self, event: Event) -> None:
        if self.as_json:
            with _ignoring_closed(sys.stdout):
                _print_json(event)
        with _ignoring_closed(sys.stderr):
            if event["event"] == "warning":
                print(f"Warning: {escape_controls(event['message'])}", file=sys.stderr)
            elif event["event"] == "progress":
                self._advance(event["task"], event["done"], event["total"])

    def pause(self) -> None:
        """Clear the progress bars, as before a prompt."""
        if self._bars is not None:
            self._bars.stop()
        self._bars = None
        self._tasks.clear()

    def result(self, values: Mapping[str, Any], text: str) -> None:
        """End with `values` for a program, or `text` for a person."""
        self.pause()
        if self.as_json:
            _print_json(values)
        else:
            print(escape_controls(text), flush=True)

    def _advance(self, task: str, done: float, total: float) -> None:
        if not sys.stderr.isatty():
            if task not in self._tasks:
                self._tasks[task] = None
                print(f"{escape_controls(task)} ...", file=sys.stderr)
            return
        from rich import console, markup, progress

        if self._bars is None:
            self._bars = progress.Progress(
                console=console.Console(stderr=True), transient=True, redirect_stdout=False
            )
            self._bars.start()
        if (bar := self._tasks.get(task)) is None:
            bar = self._tasks[task] = self._bars.add_task(markup.escape(escape_controls(task)))
        self._bars.update(bar, completed=done, total=total)


def table(rows: Iterable[Sequence[object]]) -> str:
    """Rows as text in aligned columns."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


@contextmanager
def _ignoring_closed(stream: TextIO) -> Iterator[None]:
    """If the stream has been closed, discard its output from now on, so that a capture goes on."""
    try:
        yield
    except OSError:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


def _print_json(values: Mapping[str, Any]) -> None:
    # One write, so that another thread's event cannot land between the text and its newline.
    sys.stdout.write(f"{json.dumps(json_safe(values))}\n")
    sys.stdout.flush()
