"""The commands for a day in the field: campaign and serve."""

import time
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from .._base import Event, stop_on_signals, warning
from ._bench import load
from ._console import ConfigPath, Console, Json, Settings, Simulate, table
from ._prompt import prompt
from ._verdict import batch_rows


def campaign(
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A campaign's plan in TOML.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The campaign's folder.")],
    simulate: Simulate = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Capture without prompts.")] = False,
    as_json: Json = False,
) -> None:
    """Take and image a list of captures. Run again, it takes only those that are missing."""
    from .._campaign import run_campaign

    with stop_on_signals() as stop, Console(as_json) as console:

        def listener(event: Event) -> None:
            console(event)
            if event["event"] == "taken":
                console.pause()
                typer.echo(f"Took {event['name']}.", err=True)

        ask = None if yes else partial(prompt, console, stop)
        run = run_campaign(plan, output, simulate=simulate, ask=ask, stop=stop, listener=listener)
        counts = {"taken": run.taken, "taken earlier": run.already_taken, "left": run.left}
        rows = [("Captures", ", ".join(f"{count} {what}" for what, count in counts.items()))]
        rows += batch_rows(run.verdicts, run.doubtful)
        rows += [("Failed", f"{name}: {why}") for name, why in run.failures.items()]
        rows += [("Summary", str(run.summary)), ("Sheet", str(run.sheet))]
        console.result(asdict(run), table(rows))
    if run.failures:
        raise typer.Exit(1)


def serve(
    config: ConfigPath,
    simulate: Simulate = False,
    data: Annotated[Path, typer.Option(metavar="DIR", help="The data folder.")] = Path("data"),
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8000,
    host: Annotated[str, typer.Option(help="Any but loopback needs a token.")] = "127.0.0.1",
    token: Annotated[
        str | None, typer.Option(envvar="RADAR_DAQ_TOKEN", help="What clients must present.")
    ] = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Serve the operator's page and the control API until interrupted."""
    from .._server import Station, serving

    station = Station(load(config, settings), data, simulate=simulate)
    console = Console(as_json)
    with stop_on_signals() as stop, serving(station, host, port, token) as url:
        status = station.status()
        for instrument in status.instruments.values():
            if instrument.problem:
                console(warning(instrument.problem))
        rows = [("Page", url), ("API", f"{url}/docs"), ("Data", station.catalogue.folder)]
        rf = "RF is off" if status.rf_on is False else "RF MAY BE ON"
        console.result(
            {"url": url, "data": station.catalogue.folder},
            f"{table(rows)}\n\n{rf}. Serving; Ctrl-C ends it.",
        )
        while not stop.is_set():
            time.sleep(0.05)
