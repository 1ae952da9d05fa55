"""The instruments of one configuration, connected and locked against other programs."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
import logging
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, Self, TypeVar, cast

from instruments import Awg, Digitizer, Generator, Identity, Instrument, InstrumentError, Positioner
from instruments import DigitizerSettings, driver
from sim_hw import SimulatedBench

from .._base import Listener, RadarDaqError, ignore, warning
from .._config import Config, Plan, instruments_of, make_plan
from ._calls import Calls, Stopped, soon_after
from ._held import BurstNote
from ._lock import claim, name_of
from ._simulation import pointed_at, simulated_bench
from ._transmitter import Transmitter
from ._watchdog import watchdog

MOVE_WITHIN_S = 600.0

T = TypeVar("T")
_log = logging.getLogger(__name__)


class Bench:
    """A context manager. Every job reconnects, so a link that broke cannot fail the next one."""

    def __init__(
        self,
        config: Config,
        *,
        simulate: bool = False,
        transcript: Callable[[str], None] | None = None,
    ) -> None:
        self.config = config
        self.simulator: SimulatedBench | None = simulated_bench(config) if simulate else None
        self.identities: dict[str, Identity] = {}
        self.note: BurstNote | None = None  # known once the digitizer has been connected
        self.overwritten: tuple[str, ...] = ()  # the warning, if `prepared` overwrote pulses
        self._transcript = transcript
        self._claimed: set[str] = set()
        self._claiming = threading.Lock()
        self._notes: Path | None = None

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            config = self.config
            if self.simulator:
                config = pointed_at(config, stack.enter_context(self.simulator))
                self._notes = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            else:
                _claim_all(config, stack)
            self._claims = stack.enter_context(ExitStack())
            self.instruments: dict[str, Instrument] = {
                role: driver(role, section.driver)(
                    section.address, timeout_s=section.timeout_s, transcript=self._transcript
                )
                for role, section in instruments_of(config).items()
            }
            self.calls = {role: Calls(role, each) for role, each in self.instruments.items()}
            for calls in self.calls.values():
                stack.callback(calls.close)
            self.transmitter = Transmitter(cast(Generator, self.instruments["generator"]))
            self.awg = cast(Awg, self.instruments["awg"])
            self.digitizer = cast(Digitizer, self.instruments["digitizer"])
            self.positioner = cast(Positioner | None, self.instruments.get("positioner"))
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def simulated(self) -> bool:
        """Whether the bench is simulated, here or (known once connected) by `radar-daq sim`."""
        serials = (identity.serial for identity in self.identities.values())
        return bool(self.simulator) or any(serial.startswith("SIM") for serial in serials)

    def connect(self, role: str, stop: threading.Event | None = None) -> Identity:
        """Open a fresh link to one instrument, and lock it. Changes no output."""

        def connect_generator(generator: Generator) -> Identity:
            identity = generator.connect()
            self.transmitter.read()
            return identity

        stop = stop or threading.Event()
        self.identities.pop(role, None)
        if role == "generator":
            return self.claim(role, self._on_generator(connect_generator, stop))
        return self.claim(role, self.calls[role].driver(stop.is_set).connect())

    def claim(self, role: str, identity: Identity) -> Identity:
        """Lock the instrument that has just answered. Raises BenchInUse if another program has."""
        address = self.instruments[role].address
        name = name_of(address, identity)
        # An in-process simulator needs no lock and no watchdog: it ends with this program.
        if not self.simulator:
            with self._claiming:
                # A positioner goes by its port alone: the serial number it gives is its stage's.
                if role != "positioner" and name not in {name_of(address), *self._claimed}:
                    self._claims.enter_context(claim(role, address, identity))
                    self._claimed.add(name)
                # Any earlier, the watchdog of a refused program could end the holder's pass.
                if role == "generator" and "watchdog" not in self._claimed:
                    self._claims.enter_context(watchdog(self.config.generator.driver, address))
                    self._claimed.add("watchdog")
        if role == "digitizer":
            self.note = BurstNote(name, self._notes)
        self.identities[role] = identity
        return identity

    def switch_off(self, stop: threading.Event) -> None:
        """Switch RF off and confirm it, unless another program holds the generator."""
        if "generator" not in self.identities:
            with suppress(InstrumentError):  # switching off tries again, and says what is at stake
                self.connect("generator", stop)
        self._on_generator(lambda _: self.transmitter.switch_off(), stop)

    @contextmanager
    def prepared(
        self,
        config: Config,
        stop: threading.Event | None = None,
        listener: Listener = ignore,
        purpose: str = "a check",
    ) -> Iterator[Plan]:
        """Set the bench up with RF off and the AWG playing. Yields the plan as read back.

        `listener` is warned before unsaved pulses are overwritten. Setting `stop` raises `Stopped`.
        The log gives `purpose` as the cause of RF on.
        """
        make_plan(config)
        stop = stop or threading.Event()
        with user_errors():
            self.connect("generator", stop)
            self.switch_off(stop)
            for role in list(self.instruments)[1:]:
                self.connect(role, stop)
            self._warn_of_unfetched(listener)
            plan = self._configure(config, stop)
            self._on_generator(lambda _: self.transmitter.confirm(plan, purpose), stop)
            awg = self.calls["awg"].driver(stop.is_set)
            awg.load(*plan.design.synthesise())
            try:
                awg.start()
                with self.transmitter.kept_off(stop, listener):
                    yield plan
            except KeyboardInterrupt:
                stop.set()
                raise
            finally:
                self.transmitter.emission = None
                stop_quietly(self.calls["awg"].driver(soon_after(stop)))

    def point(
        self,
        azimuth_deg: float,
        elevation_deg: float | None,
        stop: threading.Event,
        settling_s: float = 0.0,
    ) -> tuple[float, float | None]:
        """Move the connected positioner, wait for it, and return its azimuth and elevation."""
        if not (positioner := self.positioner):
            raise RadarDaqError("The configuration has no [positioner] to point.")
        deadline, arrived = time.monotonic() + MOVE_WITHIN_S, False
        with user_errors():
            try:
                positioner.move_to(azimuth_deg, elevation_deg)
                while not (arrived := positioner.arrived()) and not stop.is_set():
                    if time.monotonic() > deadline:
                        raise RadarDaqError(f"The positioner did not reach {azimuth_deg:g} deg.")
                    time.sleep(0.005)
            finally:
                if not arrived:
                    stop_quietly(positioner)
            settled_s = time.monotonic() + settling_s
            while (left_s := settled_s - time.monotonic()) > 0 and not stop.is_set():
                time.sleep(min(left_s, 0.02))
            return positioner.position_deg()

    def read_backs(self, plan: Plan) -> dict[str, dict[str, Any]]:
        """Each instrument's identity and settings, for the recording."""
        chosen = {"generator": plan.generator, "awg": plan.awg, "digitizer": plan.digitizer}
        return {
            role: {"driver": section.driver, "address": self.instruments[role].address}
            | asdict(self.identities[role])
            | (asdict(cast(Any, chosen[role])) if role in chosen else {})
            for role, section in instruments_of(plan.config).items()
        }

    def _warn_of_unfetched(self, listener: Listener) -> None:
        self.overwritten = ()
        if held := self.note and self.note.read():
            message = (
                f"The digitizer still holds {held}. Going on overwrites it; to keep it, stop and "
                "run `radar-daq fetch`."
            )
            listener({**warning(message), "unfetched": held.pulses})
            self.overwritten = (f"This overwrote {held}.",)

    def _on_generator(self, call: Callable[[Generator], T], stop: threading.Event) -> T:
        def locked() -> T:
            with self.transmitter.generator() as generator:
                return call(generator)

        return self.calls["generator"].make(locked, stop.is_set)

    def _configure(self, config: Config, stop: threading.Event) -> Plan:
        awg = self.calls["awg"].driver(stop.is_set).configure(make_plan(config).awg)
        plan = make_plan(config, awg_rate_hz=awg.sample_rate_hz)
        generator = self._on_generator(lambda each: each.configure(plan.generator), stop)

        def configure_digitizer() -> DigitizerSettings:
            if self.note and (held := self.note.read()):
                _log.warning("Overwriting %s", held)
                self.note.clear()
            return self.digitizer.configure(plan.digitizer)

        # The digitizer rounds the sample rate, which changes the record length: plan again.
        for _ in range(3):
            digitizer = self.calls["digitizer"].make(configure_digitizer, stop.is_set)
            if digitizer.sample_rate_hz == plan.digitizer.sample_rate_hz:
                return replace(plan, awg=awg, generator=generator, digitizer=digitizer)
            plan = make_plan(
                config, awg_rate_hz=awg.sample_rate_hz, digitizer_rate_hz=digitizer.sample_rate_hz
            )
        raise RadarDaqError(
            "The digitizer changes its sample rate whenever the record's length is set. "
            "Give a digitizer.sample_rate_hz that this model has."
        )


@contextmanager
def user_errors() -> Iterator[None]:
    """Re-raise an InstrumentError as a RadarDaqError, which users see as one message."""
    try:
        yield
    except InstrumentError as error:
        raise RadarDaqError(str(error)) from error


def _claim_all(config: Config, stack: ExitStack) -> None:
    claimed: dict[str, str] = {}
    for role, section in instruments_of(config).items():
        if not section.address:
            raise RadarDaqError(
                f"{role}.address is missing from the configuration. Give the instrument's "
                "address, or pass --simulate."
            )
        if other := claimed.get(section.address):
            raise RadarDaqError(
                f'{role}.address = "{section.address}" is also the {other}\'s. Give each its own.'
            )
        claimed[section.address] = role
        stack.enter_context(claim(role, section.address, None))


def stop_quietly(instrument: Awg | Positioner) -> None:
    """Stop an instrument, reconnecting once if need be.

    Errors are dropped: they must not hide the one that ended the job, or fail a saved capture.
    """
    for attempt in (instrument.stop, lambda: (instrument.connect(), instrument.stop())):
        try:
            attempt()
        except (InstrumentError, Stopped):
            continue
        return
