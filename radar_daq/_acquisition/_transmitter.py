"""Switching RF on and off: only as confirmed, with a record of it, and off in the end."""

import logging
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from instruments import Generator

from .._base import Listener, RadarDaqError, ignore, warning
from .._config import Emission, Plan, check_emission, format_quantity

RECONNECT_FOR_S = 10.0
READ_BACK_EVERY_S = 0.1
_AFTER_STOP_S = 0.3  # a stop waits no longer for a generator that has confirmed RF off once
_SOMEONE_ELSE = "another client, or the front panel"

rf_log = logging.getLogger(__name__)


class GeneratorChanged(RadarDaqError):
    """Someone else has changed what the generator sends."""


@dataclass
class _Spell:
    """One time on air. `ended` is set once RF is to go off, for this `cause`."""

    stop: threading.Event
    deadline: float
    ended: threading.Event
    cause: str = "an error"
    change: str = ""
    switched_on: bool = False


class Transmitter:
    """Lets any thread switch RF off, whatever the capturing thread is waiting for."""

    def __init__(self, generator: Generator) -> None:
        self._generator = generator
        self._mutex = threading.RLock()
        self.on: bool | None = None  # as last confirmed; None where that is not known
        self.emission: Emission | None = None  # what RF on sends, once that is confirmed
        self._purpose = ""
        self._confirmed: Mapping[str, float | str] = {}
        self._logged_on = ""  # what the log last said is on air
        self._relink = False  # whether the last read-back lost the link

    @contextmanager
    def generator(self) -> Iterator[Generator]:
        """Lock the generator's driver for this thread, and yield it."""
        with self._mutex:
            yield self._generator

    def confirm(self, plan: Plan, purpose: str) -> None:
        """Take the plan, as read back, for what RF on is to send. Refuses what is not permitted."""
        self.emission = None
        try:
            check_emission(plan.config, emission := plan.emission)
        except ValueError as error:
            raise RadarDaqError(f"As the generator has set it, {error}") from error
        with self._mutex:
            planned = {"carrier_hz": plan.generator.carrier_hz, "power_dbm": emission.power_dbm}
            self._confirmed = {k: planned.get(k, v) for k, v in self._generator.read_back().items()}
        self.emission, self._purpose = emission, purpose

    def read(self) -> bool:
        """Ask the generator whether RF is on. A change that was not ours is logged."""
        with self._mutex:
            self.on = None
            self.on = on = self._generator.rf_is_on()
            self.note(on, _SOMEONE_ELSE, known=False)
        return on

    def note(self, on: bool, cause: str, *, known: bool = True) -> None:
        """Log that RF has gone on or off, unless the log says so already.

        What goes on air is `known` if it is our own.
        """
        if on != bool(self._logged_on):
            what = self._logged_on or str((known and self.emission) or "unknown band and power")
            self._logged_on = what * on
            extra = {"on_air": self._logged_on, "address": self._generator.address}
            rf_log.info("RF %s: %s; cause: %s", "on" if on else "off", what, cause, extra=extra)

    @contextmanager
    def radiating(
        self, stop: threading.Event, max_s: float, listener: Listener = ignore
    ) -> Iterator[threading.Event]:
        """Keep RF on within the block, or until `stop` is set. Yields an event for its end.

        RF also goes off after `max_s`, or if someone else changes the generator. Leaving the block
        then raises RadarDaqError.
        """
        assert self.emission, "RF goes on only for a confirmed plan"
        spell = _Spell(stop, time.monotonic() + max_s, threading.Event())
        guard = threading.Thread(target=self._guard, args=(spell,), name="RF guard")
        guard.start()
        try:
            with self._mutex:
                if change := self._change():
                    raise GeneratorChanged(f"{change} RF is off.")
                if not (stop.is_set() or spell.ended.is_set()):
                    # Logged first, so that a kill in between cannot leave RF on without a record.
                    self.note(True, self._purpose)
                    self.on = None
                    self._generator.set_rf(True)
                    self.on = spell.switched_on = True
            listener({"event": "rf", "on": self.on})
            yield spell.ended
            spell.cause = "the burst is over"
        finally:
            # The guard thread is not a daemon, so RF goes off even if this one is interrupted.
            spell.ended.set()
            late = time.monotonic() > spell.deadline
            guard.join()
            with self._mutex:  # `on` is None while another thread queries the generator
                if self.on is not False:
                    raise self._still_on()
            listener({"event": "rf", "on": False})
        if change := spell.change or self._change_if_answering():
            raise GeneratorChanged(f"{change} The last pulses may be wrong. RF is off.")
        if late:
            raise RadarDaqError(
                f"The program was held up with RF on, so RF went off after {max_s:.0f} s, and "
                "the last pulses may be noise. Check that its output is being read."
            )

    def switch_off(self) -> None:
        """Switch RF off and confirm it, on a new link if the old one is dead."""
        if not self._try_off("a precaution between jobs"):
            raise self._still_on()

    @contextmanager
    def kept_off(self, stop: threading.Event, listener: Listener) -> Iterator[None]:
        """At a stop and after the block, switch off any RF that someone else has switched on."""
        over = threading.Event()

        def watch() -> None:
            while not (stop.is_set() or over.wait(0.02)):
                pass
            if not over.is_set():
                self._off_if_on("a stop request", listener)
                over.wait()
            self._off_if_on("the end of a job", listener)

        thread = threading.Thread(target=watch, name="RF off", daemon=True)
        thread.start()
        try:
            yield
        finally:
            over.set()
            thread.join(_AFTER_STOP_S if stop.is_set() else None)

    def _off_if_on(self, cause: str, listener: Listener) -> None:
        with self._mutex:
            try:
                # While `on` is not False, a burst or a failure has RF in its charge.
                if self.on is not False or not self._generator.rf_is_on():
                    return
            except Exception:  # RF was confirmed off, and a lost link says nothing against that
                return
            self.note(True, _SOMEONE_ELSE, known=False)
            off = self._try_off(cause)
        outcome = "It is off again." if off else self._still_on()
        listener(warning(f"Someone else switched RF on. {outcome}"))

    def _guard(self, spell: _Spell) -> None:
        read_at = time.monotonic() + READ_BACK_EVERY_S
        while not (spell.stop.is_set() or spell.change or spell.ended.wait(0.02)):
            if time.monotonic() > spell.deadline:
                spell.cause = "the time limit"
                break
            if time.monotonic() > read_at:
                spell.change = self._change_if_answering(spell)
                read_at = time.monotonic() + READ_BACK_EVERY_S
        if not (spell.stop.is_set() or spell.change or self._relink):
            spell.change = self._change_if_answering(spell)
        cause = "a stop request" if spell.stop.is_set() else spell.change or spell.cause
        spell.ended.set()
        self._try_off(cause)

    def _change(self) -> str:
        """A sentence on how the generator differs from what was confirmed; empty if it does not."""
        with self._mutex:
            now = self._generator.read_back() if self._confirmed else {}
        changes = [
            f"{key.partition('_')[0]} from {_worded(key, was)} to {_worded(key, now[key])}"
            for key, was in self._confirmed.items()
            if now[key] != was
        ]
        return f"Someone else changed the generator's {', and '.join(changes)}." * bool(changes)

    def _change_if_answering(self, spell: _Spell | None = None) -> str:
        """A lost link does not end a pass: the next read-back is on a new one."""
        with self._mutex:
            try:
                if self._relink:
                    self._generator.connect()
                self._relink = False
                # A server's stop request reaches the generator by itself, so it is read last.
                cut = spell and spell.switched_on and not self._generator.rf_is_on()
                if spell and cut and not spell.stop.is_set():
                    return "Someone else switched RF off."
                return self._change()
            except Exception:  # a plug-in driver may raise anything
                self._relink = True
                return ""

    def _try_off(self, cause: str) -> bool:
        deadline = time.monotonic() + RECONNECT_FOR_S
        with self._mutex:
            self.on, reconnect = None, self._relink
            while True:
                try:
                    if reconnect:
                        self._generator.connect()
                    self._generator.set_rf(False)
                except Exception:  # a plug-in driver may raise anything; keep trying regardless
                    if reconnect and time.monotonic() > deadline:
                        rf_log.warning("%s", self._still_on())
                        return False
                    time.sleep(0.2 * reconnect)
                    reconnect = True
                else:
                    self.on = self._relink = False
                    self.note(False, cause)
                    return True

    def _still_on(self) -> RadarDaqError:
        return RadarDaqError(
            f"RF MAY STILL BE ON. The generator at {self._generator.address} did not confirm that "
            f"it is off, though we reconnected for {RECONNECT_FOR_S:g} s. "
            "SWITCH IT OFF AT ITS FRONT PANEL NOW."
        )


def _worded(key: str, value: float | str) -> str:
    if isinstance(value, str):
        return f'"{value}"'
    return format_quantity(value, "Hz", 12) if key.endswith("_hz") else f"{value:g} dBm"
