"""The commands that run the bench: example, check, sim, acquire and fetch."""

import tempfile
import threading
import time
from contextlib import ExitStack
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .._base import RadarDaqError, check_output, stop_on_signals, warning
from .._config import example_path, format_quantity, list_examples
from ._console import ConfigPath, Console, Json, Overwrite, Settings, Simulate, table
from ._prompt import guarding

if TYPE_CHECKING:
    from .._acquisition import Readiness
    from .._config import Config

_FIGURES = {
    "range_resolution_m": ("Range resolution", "m"),
    "cross_range_resolution_m": ("Cross-range resolution", "m"),
    "near_m": ("Range window from", "m"),
    "far_m": ("Range window to", "m"),
    "unambiguous_range_m": ("Ranges repeat every", "m"),
    "near_beat_hz": ("Beat frequency from", "Hz"),
    "far_beat_hz": ("Beat frequency to", "Hz"),
    "intermediate_hz": ("Intermediate frequency", "Hz"),
    "awg_rate_hz": ("AWG sample rate", "S/s"),
    "sample_rate_hz": ("Sample rate", "S/s"),
    "doppler_span_hz": ("Doppler span", "Hz"),
    "speed_span_m_s": ("Doppler span as speed", "m/s"),
    "doppler_resolution_hz": ("Doppler resolution", "Hz"),
    "duration_s": ("Time on target", "s"),
    "data_bytes": ("Data volume", "B"),
}


def load(path: Path, settings: list[str] | None) -> "Config":
    """Read the configuration file, with the command line's `--set` changes."""
    from .._config import load_config, parse_changes

    return load_config(path, parse_changes(settings))


def example(
    name: Annotated[str | None, typer.Argument(help="The example to print.")] = None,
    as_json: Json = False,
) -> None:
    """List the example configurations, or print one."""
    if name is None:
        Console(as_json).result({"examples": list_examples()}, table(list_examples().items()))
    else:
        text = example_path(name).read_text("utf-8")
        Console(as_json).result({"name": name, "toml": text}, text.rstrip())


def check(
    config: ConfigPath,
    simulate: Simulate = False,
    settings: Settings = None,
    transcript: Annotated[
        Path | None, typer.Option(help="Write all traffic with the instruments to this file.")
    ] = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Show what a set-up will resolve, and whether the bench is ready. RF stays off."""
    from .._acquisition import check

    checked, console = load(config, settings), Console(as_json)
    with ExitStack() as stack:
        write = None
        if transcript:
            check_output(transcript, overwrite=overwrite, inputs=(config,))
            file = stack.enter_context(transcript.open("w", encoding="utf-8"))
            write = partial(print, file=file, flush=True)
        listener = guarding(console, threading.Event())
        readiness = check(checked, simulate=simulate, transcript=write, listener=listener)
    for message in readiness.warnings:
        console(warning(message))
    console.result({"ready": readiness.ready} | asdict(readiness), _readiness_text(readiness))
    if not readiness.ready:
        raise RadarDaqError(
            "\n  ".join([f"The bench of {config} is not ready.", *readiness.problems])
        )


def sim(config: ConfigPath, settings: Settings = None, as_json: Json = False) -> None:
    """Serve a simulated bench until interrupted."""
    from .._acquisition import pointed_at, simulated_bench

    checked = load(config, settings)
    with (
        stop_on_signals(suspendable=True) as stop,
        simulated_bench(checked) as bench,
        tempfile.TemporaryDirectory(prefix="radar-daq-") as folder,
    ):
        copy = Path(folder) / "simulated.toml"
        copy.write_text(pointed_at(checked, bench).to_toml(), "utf-8")
        ready = {**bench.addresses, "config": copy}
        Console(as_json).result(ready, f"{table(ready.items())}\n\nServing; Ctrl-C ends it.")
        while not stop.is_set():
            time.sleep(0.05)


def acquire(
    config: ConfigPath,
    output: Annotated[Path, typer.Option("--output", "-o", help="The recording to write.")],
    simulate: Simulate = False,
    settings: Settings = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Take a capture and record it. Ctrl-C switches RF off, and then saves every pulse taken."""
    from .._acquisition import acquire

    checked = load(config, settings)
    check_output(output, overwrite=overwrite, inputs=(config,))
    with stop_on_signals() as stop, Console(as_json) as console:
        listener = guarding(console, stop)
        taken = acquire(
            checked, output, simulate=simulate, overwrite=overwrite, stop=stop, listener=listener
        )
        verb = "Recorded" if taken.complete else "Stopped early, with"
        console.result(asdict(taken), f"{verb} {taken.pulses} pulses in {taken.path}. RF is off.")


def fetch(
    config: ConfigPath,
    output: Annotated[Path, typer.Option("--output", "-o", help="The recording to write.")],
    settings: Settings = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Save the pulses that the last capture left in the digitizer. Nothing is armed or set up."""
    from .._acquisition import fetch

    checked = load(config, settings)
    check_output(output, overwrite=overwrite, inputs=(config,))
    with stop_on_signals() as stop, Console(as_json) as console:
        taken = fetch(checked, output, overwrite=overwrite, stop=stop, listener=console)
        console.result(asdict(taken), f"Saved {taken.pulses} pulses in {taken.path}.")


def _readiness_text(readiness: "Readiness") -> str:
    figures = [
        (label, format_quantity(readiness.figures[name], unit))
        for name, (label, unit) in _FIGURES.items()
        if name in readiness.figures
    ]
    figures.append(("Predicted out of band", f"{readiness.figures['out_of_band_dbc']:.1f} dBc"))
    instruments = [(role, who or "NOT FOUND") for role, who in readiness.instruments.items()]
    return table([*figures, ("", ""), *instruments]) + "\n\nReady." * readiness.ready
