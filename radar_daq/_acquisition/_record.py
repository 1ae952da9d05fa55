"""From the bench to a recording on disk."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
import shutil
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from .._base import Listener, PathLike, RadarDaqError, check_output, ignore, progress, stop_event
from .._base import warning
from .._config import Config, Plan, format_quantity, make_plan
from .._store import DiskFull, Header, Pulses, RecordingWriter
from ._bench import Bench, user_errors
from ._capture import capture
from ._statistics import CaptureStatistics
from ._transmitter import GeneratorChanged

SPARE_BYTES = 1_000_000


@dataclass(frozen=True)
class Acquisition:
    """A capture that is safely on disk.

    Attributes:
        path: The recording.
        pulses: How many pulses it holds.
        complete: False if the capture was stopped early.
        warnings: Clipping, missed triggers, gaps between bursts, and the plan's own warnings.
    """

    path: Path
    pulses: int
    complete: bool
    warnings: tuple[str, ...]


def acquire(
    config: Config,
    output: PathLike,
    *,
    simulate: bool = False,
    overwrite: bool = False,
    stop: threading.Event | None = None,
    listener: Listener = ignore,
) -> Acquisition:
    """Take one capture and record it. However this ends, RF is switched off and saved pulses stay.

    Args:
        config: The waveform, the capture and the instruments.
        output: The recording to write, in HDF5.
        simulate: Start a simulated bench and use it in place of the configured addresses.
        overwrite: Replace `output` if it exists.
        stop: Set it from any thread to end the capture early. Without it, Ctrl-C and SIGTERM do the
            same, and then take their usual effect.
        listener: Called with each event, a mapping whose "event" is "progress", "warning", "rf" or
            "saved". It may be called from another thread.

    Returns:
        The recording's path, its number of pulses, and any warnings.

    Raises:
        RadarDaqError: The configuration is invalid, the bench is in use, `output` exists, the disk
            is too small, an instrument fails, RF could not be confirmed off, or the capture was
            stopped before its first pulse. The message says if pulses were saved.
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
    with bench.prepared(config, f"the capture of {path.name}") as plan:
        _check_space(path, plan)
        for message in plan.warnings:
            listener(warning(message))
        stats = CaptureStatistics(plan)
        with RecordingWriter(path, header_of(bench, plan), overwrite=overwrite) as writer:

            def save(block: Pulses) -> None:
                try:
                    stats.count(block, writer.append(block))
                except DiskFull:
                    if (half := len(block.samples) // 2) == 0:
                        raise
                    save(block.select(slice(half)))
                    save(block.select(slice(half, None)))
                    return
                listener({"event": "saved", "pulses": stats.saved})
                listener(progress("Recording", stats.saved, plan.pulses))
                if on_saved:
                    on_saved(plan, block)

            try:
                with user_errors(), closing(capture(bench, plan, stop, listener)) as blocks:
                    _save_while_downloading(blocks, save)
            except RadarDaqError as error:
                changed = (str(error),) * isinstance(error, GeneratorChanged)
                writer.finish("failed", str(error), stats.warnings() + changed)
                kept = f" {path} holds the first {stats.saved} pulses." if stats.saved else ""
                raise RadarDaqError(f"{error}{kept}") from error
            complete, warnings = stats.saved == plan.pulses, stats.warnings()
            writer.finish("complete" if complete else "stopped", "", warnings)
    if not stats.saved:
        raise RadarDaqError("Stopped before the first pulse, so nothing was recorded.")
    for message in warnings:
        listener(warning(message))
    return Acquisition(path, stats.saved, complete, plan.warnings + warnings)


def _save_while_downloading(blocks: Iterable[Pulses], save: Callable[[Pulses], None]) -> None:
    """Save each block while the next one downloads; at most two are in memory."""
    saving: Future[None] | None = None
    with ThreadPoolExecutor(1, "recorder") as recorder:
        try:
            for block in blocks:
                if saving:
                    saving.result()
                saving = recorder.submit(save, block)
        finally:
            if saving:
                saving.result()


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
