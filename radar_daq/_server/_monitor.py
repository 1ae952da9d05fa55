"""Polling the bench in the background: whether RF is on, and which instruments answer."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Self

from instruments import Identity, driver

from .._acquisition import Bench, BenchInUse, soon_after
from .._config import instruments_of
from ._replies import InstrumentInfo, Position

RF_EVERY_S = 0.25
INSTRUMENTS_EVERY_S = 5.0
_ANSWER_WITHIN_S = 0.3  # after this long, the generator counts as not answering
_CONFIRM_WITHIN_S = 3.0


class Monitor:
    """A context manager, which switches RF off on entering and on leaving.

    A plug-in driver may raise anything, so the polls catch every exception and carry on.
    """

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._drivers = {role: part.driver for role, part in instruments_of(bench.config).items()}
        self.instruments = {
            role: InstrumentInfo(driver=name, identity=None, problem=None)
            for role, name in self._drivers.items()
        }
        self.position: Position | None = None
        self.simulated = bench.simulated
        self._rf_off_pending = True
        self._in_use = threading.Lock()
        self._closing = threading.Event()
        self._refusal: BenchInUse | None = None  # while another program holds the generator
        self._intervals_s = {self._poll_rf: RF_EVERY_S, self._poll_instruments: INSTRUMENTS_EVERY_S}
        self._wake = {poll: threading.Event() for poll in self._intervals_s}
        self._threads = [
            threading.Thread(target=self._repeat, args=(poll,), name="monitor")
            for poll in self._intervals_s
        ]

    def __enter__(self) -> Self:
        for poll in self._intervals_s:
            poll()
            if self._refusal:
                raise self._refusal
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        for wake in self._wake.values():
            wake.set()
        for thread in self._threads:
            thread.join()
        if not self._refusal:
            self._bench.transmitter.switch_off()

    @property
    def rf_on(self) -> bool | None:
        """Whether RF is on, or None if unknown. Waits briefly for a query that is under way."""
        deadline_s = time.monotonic() + _ANSWER_WITHIN_S
        while (on := self._bench.transmitter.on) is None and time.monotonic() < deadline_s:
            time.sleep(0.002)
        return on

    def switch_off(self) -> bool:
        """Switch RF off, and return whether the generator confirmed it. If not, polling retries."""
        self._rf_off_pending = True
        self._wake[self._poll_rf].set()
        if self._rf_off_within(_ANSWER_WITHIN_S):
            return True
        # The usual link is hung, and stays locked until its timeout. Open a second one.
        address = self._bench.instruments["generator"].address
        make = driver("generator", self._drivers["generator"])
        with suppress(Exception), closing(make(address, timeout_s=1.0)) as second:
            self._bench.claim("generator", second.connect())
            second.set_rf(False)
            self._bench.transmitter.note(False, "a stop request")
            return True
        return self._rf_off_within(_CONFIRM_WITHIN_S)

    @contextmanager
    def reserved(self, stop: threading.Event, *, switches_rf: bool) -> Iterator[None]:
        """Reserve the bench for a job within the block, and request RF off after it."""
        with self._in_use:
            with self._bench.transmitter.generator():
                # Drop a pending RF-off, which could cut the job short. Jobs start with RF off.
                if switches_rf and not stop.is_set():
                    self._rf_off_pending = False
            try:
                yield
            except BaseException:
                self._wake[self._poll_instruments].set()
                raise
            finally:
                self._rf_off_pending = True
                self._read_position(stop)

    def _rf_off_within(self, seconds: float) -> bool:
        deadline_s = time.monotonic() + seconds
        while self._rf_off_pending and time.monotonic() < deadline_s:
            time.sleep(0.002)
        return not self._rf_off_pending

    def _repeat(self, poll: Callable[[], None]) -> None:
        wake = self._wake[poll]
        while not self._closing.is_set():
            wake.wait(self._intervals_s[poll])
            wake.clear()
            if not self._closing.is_set():
                poll()

    def _poll_rf(self) -> None:
        transmitter = self._bench.transmitter
        with transmitter.generator() as generator, self._updating_info("generator") as answered:
            if transmitter.on is None or not self.instruments["generator"].identity:
                transmitter.on = None
                try:
                    answered(self._bench.claim("generator", generator.connect()))
                except BenchInUse as refusal:
                    self._refusal = refusal
                    raise
                self._refusal = None
            if pending := self._rf_off_pending:
                transmitter.on = None
                generator.set_rf(False)
                transmitter.note(False, "a stop request")
            if not transmitter.read() and pending:
                self._rf_off_pending = False

    def _poll_instruments(self) -> None:
        for role in list(self._drivers)[1:]:
            with self._in_use, self._updating_info(role) as answered:
                # Opening a serial port resets some controllers, so a good link is kept.
                if role != "positioner" or not self._read_position(self._closing):
                    answered(self._bench.connect(role, self._closing))
                if role == "positioner" and not self.position:
                    self._read_position(self._closing)
                self.simulated |= self._bench.simulated

    def _read_position(self, stop: threading.Event) -> bool:
        """Read the positioner's angles. Returns whether its link works and it is identified."""
        position = None
        if calls := self._bench.calls.get("positioner"):
            with suppress(Exception):
                azimuth_deg, elevation_deg = calls.driver(soon_after(stop)).position_deg()
                position = Position(azimuth_deg=azimuth_deg, elevation_deg=elevation_deg)
        self.position = position
        return bool(position and self.instruments["positioner"].identity)

    @contextmanager
    def _updating_info(self, role: str) -> Iterator[Callable[[Identity], None]]:
        """Yield a function that records an instrument's identity. An error is recorded instead."""

        def note(identity: Identity | None, problem: str | None = None) -> None:
            self.instruments[role] = InstrumentInfo(
                driver=self._drivers[role], identity=identity, problem=problem
            )

        try:
            yield note
        except Exception as error:
            note(None, str(error))
