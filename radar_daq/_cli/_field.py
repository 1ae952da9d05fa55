"""The commands for a day in the field: campaign and serve."""

import time
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .._base import Event, StopRequest, abandoned, answering, stop_on_signals, warning
from ._bench import load
from ._console import ConfigPath, Console, Json, Settings, Simulate, table
from ._prompt import guarding, prompt
from ._verdict import batch_rows

if TYPE_CHECKING:
    from .._server import Station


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
        show = console if yes else guarding(console, stop)

        def listener(event: Event) -> None:
            show(event)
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

    def unsaved() -> int:
        return job.info.unsaved if (job := station.jobs.on_bench) else 0

    with (
        stop_on_signals() as stop,
        Console(as_json) as console,
        answering(stop, unsaved, lambda message: console(warning(message))),
        serving(station, host, port, token) as url,
    ):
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
        _wait_for_download(station, stop, console)


def _wait_for_download(station: "Station", stop: StopRequest, console: Console) -> None:
    """Stop the job on the bench, and show its progress until it has saved its pulses."""
    job, shown = station.jobs.on_bench, None
    station.jobs.refuse_and_cancel()
    if not job:
        return
    while not job.over:
        if abandoned(stop):
            job.stop.abandon()
        if (progress := job.info.progress) and progress != shown:
            console({"event": "progress", **(shown := progress).model_dump()})
        time.sleep(0.05)
    for message in filter(None, [*job.info.warnings, job.info.error]):
        console(warning(message))
    if (result := job.info.result) and result.get("pulses"):
        console.pause()
        typer.echo(f"Saved {result['pulses']} pulses in {result['recording']}.", err=True)
