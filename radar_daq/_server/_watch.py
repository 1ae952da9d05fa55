"""Keeping an eye on the bench: whether RF is on, and who answers."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Self

from instruments import Identity, driver

from .._acquisition import Bench
from .._config import instruments_of
from ._replies import InstrumentInfo, Position

RF_EVERY_S = 0.25
ROLL_CALL_EVERY_S = 5.0
_ANSWER_WITHIN_S = 0.3  # after which a generator counts as silent
_CONFIRM_WITHIN_S = 3.0


class Watch:
    """A context manager, which switches RF off on the way in and on the way out.

    A plug-in's driver may raise anything, and none of that may end the watch.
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
        self._off_is_owed = True
        self._in_use = threading.Lock()
        self._closing = False
        self._chores = {self._mind_rf: RF_EVERY_S, self._call_roll: ROLL_CALL_EVERY_S}
        self._bells = {chore: threading.Event() for chore in self._chores}
        self._threads = [
            threading.Thread(target=self._repeat, args=(chore,), name="watch")
            for chore in self._chores
        ]

    def __enter__(self) -> Self:
        for chore in self._chores:
            chore()
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing = True
        for bell in self._bells.values():
            bell.set()
        for thread in self._threads:
            thread.join()
        self._bench.transmitter.switch_off()

    @property
    def rf_on(self) -> bool | None:
        """Each question to the generator leaves this open for a moment, which is waited out."""
        deadline_s = time.monotonic() + _ANSWER_WITHIN_S
        while (on := self._bench.transmitter.on) is None and time.monotonic() < deadline_s:
            time.sleep(0.002)
        return on

    def switch_off(self) -> bool:
        """Whether the generator confirmed it. If not, the watch keeps trying."""
        self._off_is_owed = True
        self._bells[self._mind_rf].set()
        if self._paid_within(_ANSWER_WITHIN_S):
            return True
        # The usual link is hung, and whoever is waiting on it keeps it until their time is up.
        address = self._bench.instruments["generator"].address
        make = driver("generator", self._drivers["generator"])
        with suppress(Exception), closing(make(address, timeout_s=1.0)) as second:
            second.connect()
            second.set_rf(False)
            return True
        return self._paid_within(_CONFIRM_WITHIN_S)

    @contextmanager
    def lent(self, stop: threading.Event, *, switches_rf: bool) -> Iterator[None]:
        """The bench is a job's within this block, and RF goes off after it."""
        with self._in_use:
            with self._bench.transmitter.generator():
                # An old debt must not cut such a job short, and it starts by switching off.
                if switches_rf and not stop.is_set():
                    self._off_is_owed = False
            try:
                yield
            except BaseException:
                self._bells[self._call_roll].set()
                raise
            finally:
                self._off_is_owed = True
                self._locate()

    def _paid_within(self, seconds: float) -> bool:
        deadline_s = time.monotonic() + seconds
        while self._off_is_owed and time.monotonic() < deadline_s:
            time.sleep(0.002)
        return not self._off_is_owed

    def _repeat(self, chore: Callable[[], None]) -> None:
        bell = self._bells[chore]
        while not self._closing:
            bell.wait(self._chores[chore])
            bell.clear()
            if not self._closing:
                chore()

    def _mind_rf(self) -> None:
        transmitter = self._bench.transmitter
        with transmitter.generator() as generator, self._noting("generator") as answered:
            if transmitter.on is None or not self.instruments["generator"].identity:
                transmitter.on = None
                answered(generator.connect())
            if owed := self._off_is_owed:
                transmitter.on = None
                generator.set_rf(False)
            if not transmitter.read() and owed:
                self._off_is_owed = False

    def _call_roll(self) -> None:
        for role in list(self._drivers)[1:]:
            with self._in_use, self._noting(role) as answered:
                # Opening a serial port resets some controllers, so a good link is kept.
                if role != "positioner" or not self._locate():
                    answered(self._bench.connect(role))
                if role == "positioner" and not self.position:
                    self._locate()
                self.simulated |= self._bench.simulated

    def _locate(self) -> bool:
        position = None
        if positioner := self._bench.positioner:
            with suppress(Exception):
                azimuth_deg, elevation_deg = positioner.position_deg()
                position = Position(azimuth_deg=azimuth_deg, elevation_deg=elevation_deg)
        self.position = position
        return bool(position and self.instruments["positioner"].identity)

    @contextmanager
    def _noting(self, role: str) -> Iterator[Callable[[Identity], None]]:
        def note(identity: Identity | None, problem: str | None = None) -> None:
            self.instruments[role] = InstrumentInfo(
                driver=self._drivers[role], identity=identity, problem=problem
            )

        try:
            yield note
        except Exception as error:
            note(None, str(error))
