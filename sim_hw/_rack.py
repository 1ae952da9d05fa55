"""What the simulated instruments share: one clock, one lock, and the cables between them."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ._settings import Simulation
from ._signals import TRIGGER, Baseband, Carrier


@dataclass(eq=False)
class Playback:
    """The AWG's output, from when it starts until it changes."""

    baseband: Baseband
    marker_v: tuple[float, float]  # low and high
    # Sample indices count from the start of the period that held the first captured trigger.
    origin_s: float | None = None  # the time of sample 0, on the bench's clock
    busy_until: int = 0  # the sample before which the digitizer takes no trigger
    first_edge: int = 0
    edges: NDArray[np.int64] = field(init=False)  # the samples at which the trigger rises

    def __post_init__(self) -> None:
        marker = self.baseband.markers[TRIGGER]
        self.edges = np.flatnonzero(marker & ~np.roll(marker, 1))


class Rack:
    """The state that the instruments share. Enter it as a lock to read or change an instrument.

    Entering first lets the digitizer accept the triggers that have come since the last entry, so
    each segment is captured with the bench as it was at its trigger.
    """

    def __init__(self, simulation: Simulation) -> None:
        from ._physics import World  # imported late: it is slow, and a real bench does not need it

        self.seed, self.realtime = simulation.seed, simulation.realtime
        self.faults = simulation.faults
        self.world = World(simulation)
        self.world_lock = threading.Lock()  # separate, so that computing echoes blocks no command
        self.playback: Playback | None = None
        self.carrier = Carrier(1e9, -135.0, rf_on=False, modulated=False)
        self.angle_deg: Callable[[], float] = lambda: 0.0
        self.catch_up: Callable[[], None] = lambda: None
        self.transmitted = False  # whether a client has polled a burst that was taken with RF on
        self.closed = False
        self.started_utc_s = time.time()
        self._started_s = time.monotonic()
        self._condition = threading.Condition()

    def __enter__(self) -> None:
        self._condition.acquire()
        self.catch_up()

    def __exit__(self, *_: object) -> None:
        self._condition.release()

    def now_s(self) -> float:
        return time.monotonic() - self._started_s

    def wait_until(self, ready: Callable[[], bool]) -> None:
        """Block until `ready()` or until the bench closes, releasing the lock while waiting."""
        self.catch_up()
        while not (ready() or self.closed):
            self._condition.wait(0.005)
            self.catch_up()
