"""Saving bursts to a recording, and keeping account of the pulses that are not yet saved."""

import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .._base import Listener, RadarDaqError, answering, progress, warning
from .._store import DiskFull, Ending, Pulses, RecordingWriter
from ._bench import user_errors
from ._burst import Burst
from ._calls import Stopped
from ._held import BurstNote, HeldBurst, Place
from ._statistics import CaptureStatistics
from ._transmitter import GeneratorChanged

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Acquisition:
    """A capture that is safely on disk.

    Attributes:
        path: The recording. It differs from the name that was asked for if that file was deleted
            or replaced during the capture.
        pulses: How many pulses it holds.
        complete: False if the capture was stopped early.
        warnings: Clipping, missed triggers, gaps between bursts, and the plan's own warnings.
        unsaved: How many captured pulses an abandoned download left in the digitizer, for `fetch`.
    """

    path: Path
    pulses: int
    complete: bool
    warnings: tuple[str, ...]
    unsaved: int = 0


class Recorder:
    """The receiver of a capture that is recorded. Use it within `recording`."""

    def __init__(
        self,
        held: HeldBurst,
        note: BurstNote,
        listener: Listener,
        on_saved: Callable[[Pulses], None] | None = None,
    ) -> None:
        self._held, self._note, self._listener, self._on_saved = held, note, listener, on_saved
        self._stats = CaptureStatistics(held.header.waveform.prf_hz, scan=held.scan)
        self._captured = 0
        self._has_armed, self._noted = False, True
        self._warnings: list[str] = []
        self.flaw = ""  # why the recording has failed even if all of it is saved

    @contextmanager
    def recording(self, path: Path, stop: threading.Event, *, overwrite: bool) -> Iterator[None]:
        """Write to `path` within the block, and set `taken` after it."""

        def answer(message: str) -> None:
            self._listener({**warning(message), "stopping": True})

        def moved(message: str) -> None:
            if self._has_armed and self._note.read():
                self._keep_note()  # `fetch` takes the earlier bursts from the new file
            self.warn(message)

        self._writer = RecordingWriter(path, self._held.header, overwrite=overwrite, warn=moved)
        stopped = "Stopped."
        with self._writer:
            try:
                with answering(stop, lambda: self._unsaved, answer), user_errors():
                    yield
            except Stopped as error:
                stopped = str(error)
            except RadarDaqError as error:
                self._keep_change(error)
                self._finish("failed", str(error))
                kind = GeneratorChanged if isinstance(error, GeneratorChanged) else RadarDaqError
                raise kind(f"{error}{self._whereabouts()}") from error
            saved, left = self._stats.saved, self._left()
            complete = saved == self._held.planned_pulses and not self.flaw
            if not saved:
                raise RadarDaqError(f"{stopped} Nothing was recorded. {left}".strip())
            if left:
                self.warn(f"The download was abandoned. {left}")
            self._finish(
                "complete" if complete else "failed" if self.flaw else "stopped", self.flaw
            )
        for message in self._stats.warnings():
            self._listener(warning(message))
        warnings = (*self._warnings, *self._stats.warnings())
        self.taken = Acquisition(self._writer.path, saved, complete, warnings, self._unsaved)

    def warn(self, message: str) -> None:
        """Warn now, and in the recording."""
        self._warnings.append(message)
        self._listener(warning(message))

    def armed(self, place: Place, pulses: int) -> None:
        self._has_armed = True
        self._keep_note(place=place, pulses=pulses, ended=False, failure="")

    def take(self, place: Place, burst: Burst, blocks: Iterable[Pulses]) -> None:
        self._keep_change(burst.failure)
        if burst.pulses:
            failure = str(burst.failure or "")
            self._keep_note(place=place, pulses=burst.pulses, ended=True, failure=failure)
        self.save(blocks, burst.pulses)

    def save(self, blocks: Iterable[Pulses], pulses: int) -> None:
        """Save `pulses` more, each block while the next downloads. At most two are in memory."""
        self._captured += pulses
        if pulses:
            self._report()
        saving: Future[None] | None = None
        with ThreadPoolExecutor(1, "recorder") as thread:
            try:
                for block in blocks:
                    if saving:
                        saving.result()
                    saving = thread.submit(self._save_block, block)
            finally:
                if saving:
                    saving.result()
                if not self._unsaved:
                    self._note.clear()

    @property
    def _unsaved(self) -> int:
        return self._captured - self._stats.saved

    def _save_block(self, block: Pulses) -> None:
        try:
            self._stats.count(block, self._writer.append(block))
        except DiskFull:
            if (half := len(block.samples) // 2) == 0:
                raise
            self._save_block(block.select(slice(half)))
            self._save_block(block.select(slice(half, None)))
            return
        self._listener({"event": "saved", "pulses": self._stats.saved})
        self._report()
        if self._on_saved:
            self._on_saved(block)

    def _report(self) -> None:
        self._listener({"event": "unsaved", "pulses": self._unsaved})
        self._listener(progress("Recording", self._stats.saved, self._held.planned_pulses))

    def _keep_change(self, error: RadarDaqError | None) -> None:
        """Whoever reads the recording must know that the generator was changed."""
        if isinstance(error, GeneratorChanged) and str(error) not in self._warnings:
            self._warnings.append(str(error))

    def _keep_note(self, **changes: Any) -> None:
        recording = str(self._writer.path.absolute())
        self._held = replace(self._held, recording=recording, **changes)
        if (fault := self._note.write(self._held)) and self._noted:
            self._noted = False
            self._listener(warning(f"If this capture is cut off, it cannot be fetched: {fault}."))

    def _finish(self, ending: Ending, message: str) -> None:
        self._writer.finish(ending, message, (*self._warnings, *self._stats.warnings()))
        _log.info("%s: %s, with %d pulses", self._writer.path, ending, self._stats.saved)

    def _whereabouts(self) -> str:
        saved = self._stats.saved
        kept = f" {self._writer.path} holds the first {saved} pulses." * self._writer.path_holds_it
        return f"{kept} {self._left()}".rstrip()

    def _left(self) -> str:
        if not self._note.read():
            return "" if not self._unsaved else f"{self._unsaved} captured pulses are not saved."
        return (
            f"{self._unsaved or 'Any'} captured pulses are left in the digitizer, and "
            "`radar-daq fetch` saves them."
        )
