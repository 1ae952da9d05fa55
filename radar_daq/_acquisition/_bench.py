"""The instruments of one configuration, connected and locked against other programs."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, replace
from typing import Any, Self, cast

from instruments import Awg, Digitizer, Generator, Identity, Instrument, InstrumentError, Positioner
from instruments import driver
from sim_hw import SimulatedBench

from .._base import RadarDaqError
from .._config import Config, Plan, instruments_of, make_plan
from ._lock import claim
from ._simulation import pointed_at, simulated_bench
from ._transmitter import Transmitter
from ._watchdog import watchdog

MOVE_WITHIN_S = 600.0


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
        self._transcript = transcript

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            config = self.config
            if self.simulator:
                config = pointed_at(config, stack.enter_context(self.simulator))
            else:
                # An in-process simulator needs no lock and no watchdog: it ends with this program.
                _claim_all(config, stack)
                stack.enter_context(watchdog(config.generator.driver, config.generator.address))
            self.instruments: dict[str, Instrument] = {
                role: driver(role, section.driver)(
                    section.address, timeout_s=section.timeout_s, transcript=self._transcript
                )
                for role, section in instruments_of(config).items()
            }
            for instrument in self.instruments.values():
                stack.callback(instrument.close)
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

    def connect(self, role: str) -> Identity:
        """Open a fresh link to one instrument. Changes no output."""
        self.identities.pop(role, None)
        if role == "generator":
            with self.transmitter.generator() as generator:
                self.identities[role] = generator.connect()
                self.transmitter.read()
        else:
            self.identities[role] = self.instruments[role].connect()
        return self.identities[role]

    @contextmanager
    def prepared(self, config: Config, purpose: str = "a capture") -> Iterator[Plan]:
        """Set the bench up with RF off and the AWG playing. Yields the plan as read back."""
        make_plan(config)
        with user_errors():
            self.connect("generator")
            self.transmitter.switch_off()
            for role in list(self.instruments)[1:]:
                self.connect(role)
            plan = self._configure(config)
            self.transmitter.confirm(plan, purpose)
            self.awg.load(*plan.design.synthesise())
            try:
                self.awg.start()
                yield plan
            finally:
                self.transmitter.emission = None
                stop_quietly(self.awg)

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

    def _configure(self, config: Config) -> Plan:
        awg = self.awg.configure(make_plan(config).awg)
        plan = make_plan(config, awg_rate_hz=awg.sample_rate_hz)
        with self.transmitter.generator() as instrument:
            generator = instrument.configure(plan.generator)
        # The digitizer rounds the sample rate, which changes the record length: plan again.
        for _ in range(3):
            digitizer = self.digitizer.configure(plan.digitizer)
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
        stack.enter_context(claim(role, section.address))


def stop_quietly(instrument: Awg | Positioner) -> None:
    """Stop an instrument, reconnecting once if need be.

    Errors are dropped: they must not hide the one that ended the job, or fail a saved capture.
    """
    for attempt in (instrument.stop, lambda: (instrument.connect(), instrument.stop())):
        try:
            attempt()
        except InstrumentError:
            continue
        return
