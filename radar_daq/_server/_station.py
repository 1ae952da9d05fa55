"""What a running server holds: the bench, the data folder, the imaging process and the jobs."""

import logging
import shutil
import tempfile
import time
from contextlib import ExitStack, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

from .._acquisition import Bench
from .._base import RadarDaqError, logged_in
from .._batch import Imager
from .._config import Config, Plan, Setting, make_plan, with_settings
from ._catalogue import Catalogue
from ._echoes import Echoes
from ._jobs import Job, Jobs, Work
from ._monitor import Monitor
from ._replies import JobInfo, Kind, OnAir, Status

# Limits on one capture, by key of `Plan.figures`. A larger value in the configuration wins.
LIMITS = {
    "pulses": (1_000_000, "pulses"),
    "duration_s": (600, "s on target"),
    "data_bytes": (20_000_000_000, "bytes"),
}
_FILE_CLOCK_LAG_NS = 20_000_000


class Station:
    """A context manager. RF is off on entering and on leaving."""

    def __init__(self, config: Config, folder: Path, *, simulate: bool = False) -> None:
        self.config = config
        self.bench = Bench(config, simulate=simulate)
        self.catalogue = Catalogue(folder)
        self.echoes = Echoes()
        self.imager = Imager()
        self.jobs = Jobs()
        self._monitor = Monitor(self.bench)
        self._configured = make_plan(config).figures

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            for part in (self.bench, self._monitor, self.imager):
                stack.enter_context(part)
            _check_writable(self.catalogue.folder)
            stack.enter_context(logged_in(self.catalogue.folder / "radar-daq.log"))
            logging.getLogger(__name__).info("The server has started.")
            stack.callback(self.jobs.close)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def status(self) -> Status:
        job = self.jobs.on_bench
        held = not job and self.bench.note and self.bench.note.read()
        emission, free_bytes = self.bench.transmitter.emission, None
        with suppress(OSError):
            free_bytes = shutil.disk_usage(self.catalogue.folder).free
        return Status(
            job=job.info if job else None,
            on_air=OnAir.model_validate(asdict(emission)) if emission else None,
            rf_on=self._monitor.rf_on,
            simulated=self._monitor.simulated,
            instruments=self._monitor.instruments,
            position=self._monitor.position,
            free_disk_bytes=free_bytes,
            unfetched=f"The digitizer still holds {held}." if held else None,
        )

    def stop(self) -> bool:
        """Cancel every job and switch RF off. Returns whether the generator confirmed it."""
        self.jobs.cancel_all()
        return self._monitor.switch_off()

    def plan(self, settings: dict[Setting, Any], notes: str = "") -> Plan:
        """Plan the capture that a request asks for. Refuses one that is invalid or too large."""
        return self.within_limits(with_settings(self.config, settings, notes))

    def within_limits(self, config: Config) -> Plan:
        plan = make_plan(config, source="Settings")
        for name, (most, what) in LIMITS.items():
            if (figure := plan.figures[name]) > (limit := max(most, self._configured[name])):
                raise RadarDaqError(
                    f"Settings: the capture comes to {figure:,.0f} {what}, and the limit is "
                    f"{limit:,.0f}. Lower capture.pulses."
                )
        return plan

    def start(self, kind: Kind, work: Work) -> JobInfo:
        """Start a job on the bench. Raises Conflict if another holds it."""

        def on_the_bench(job: Job) -> Any:
            self.echoes = Echoes() if kind not in ("check", "pointing") else self.echoes
            with self._monitor.reserved(job.stop, switches_rf=kind != "pointing"):
                self.catalogue.writing_since_ns = time.time_ns() - _FILE_CLOCK_LAG_NS
                try:
                    return work(job)
                finally:
                    self.catalogue.writing_since_ns = None

        return self.jobs.start(kind, on_the_bench)


def _check_writable(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise RadarDaqError(
            f"Cannot record into {folder}: {error.strerror}. Give another folder with --data."
        ) from error
