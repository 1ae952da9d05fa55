"""From the bench to a recording on disk."""

import shutil
import threading
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from .._base import Listener, PathLike, RadarDaqError, check_output, ignore, stop_event, warning
from .._config import Config, Plan, format_quantity, make_plan
from .._store import Header, Pulses
from ._bench import Bench
from ._capture import capture
from ._held import HeldBurst, Place
from ._recorder import Acquisition, Recorder

SPARE_BYTES = 1_000_000


def acquire(
    config: Config,
    output: PathLike,
    *,
    simulate: bool = False,
    overwrite: bool = False,
    stop: threading.Event | None = None,
    listener: Listener = ignore,
) -> Acquisition:
    """Take one capture and record it.

    However this ends, RF is switched off, and each captured pulse is saved or left for `fetch`.

    Args:
        config: The waveform, the capture and the instruments.
        output: The recording to write, in HDF5.
        simulate: Start a simulated bench and use it in place of the configured addresses.
        overwrite: Replace `output` if it exists.
        stop: Set it from any thread to switch RF off and save what has been captured. Without it,
            Ctrl-C and SIGTERM do the same, and then take their usual effect. A `StopRequest` can
            also abandon the download.
        listener: Called with each event, a mapping whose "event" is "progress", "warning", "rf",
            "saved" or "unsaved". It may be called from another thread. A warning with the key
            "unfetched" comes before an earlier capture's pulses are overwritten; setting `stop`
            then keeps them.

    Returns:
        The recording's path, its number of pulses, and any warnings.

    Raises:
        RadarDaqError: The configuration is invalid, the bench is in use, `output` exists, the disk
            is too small, an instrument fails, RF could not be confirmed off, or the capture was
            stopped before its first pulse. The message says where any pulses are.
    """
    with stop_event(stop) as stopping, Bench(config, simulate=simulate) as bench:
        return record(bench, config, Path(output), stopping, overwrite=overwrite, listener=listener)


def record(
    bench: Bench,
    config: Config,
    path: Path,
    stop: threading.Event,
    *,
    overwrite: bool = False,
    listener: Listener = ignore,
    on_saved: Callable[[Plan, Pulses], None] | None = None,
) -> Acquisition:
    """`acquire` on a bench that is already held. `on_saved` sees each block once it is on disk."""
    check_output(path, overwrite=overwrite)
    _check_space(path, make_plan(config))
    with bench.prepared(config, stop, listener, f"the capture of {path.name}") as plan:
        _check_space(path, plan)
        for message in plan.warnings:
            listener(warning(message))
        assert bench.note
        held = HeldBurst("", header_of(bench, plan), plan.pulses, bool(config.scan), Place(), 0)
        recorder = Recorder(held, bench.note, listener, on_saved and partial(on_saved, plan))
        with recorder.recording(path, stop, overwrite=overwrite):
            capture(bench, plan, stop, recorder, listener)
    taken = recorder.taken
    return replace(taken, warnings=bench.overwritten + plan.warnings + taken.warnings)


def header_of(bench: Bench, plan: Plan) -> Header:
    """The header of a recording that starts now, with the instruments' read-back settings."""
    return Header(
        plan.waveform,
        datetime.now(UTC).isoformat(timespec="milliseconds"),
        simulated=bench.simulated,
        notes=plan.config.capture.notes,
        configuration=plan.config.to_toml(),
        instruments=bench.read_backs(plan),
    )


def _check_space(path: Path, plan: Plan) -> None:
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    free = shutil.disk_usage(folder).free
    needed = plan.data_bytes + 200 * plan.pulses + SPARE_BYTES
    if needed > free:
        raise RadarDaqError(
            f"{path} needs {format_quantity(needed, 'B', 3)} of disk space, and only "
            f"{format_quantity(free, 'B', 3)} is free. Make room, or lower capture.pulses."
        )
