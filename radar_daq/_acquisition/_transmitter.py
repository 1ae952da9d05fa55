"""Switching RF on and off, and making sure that it ends up off."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from instruments import Generator

from .._base import Listener, RadarDaqError, ignore

RECONNECT_FOR_S = 10.0


class Transmitter:
    """Lets any thread switch RF off, whatever the capturing thread is waiting for."""

    def __init__(self, generator: Generator) -> None:
        self._generator = generator
        self._mutex = threading.RLock()
        self.on: bool | None = None  # as last confirmed; None where that is not known

    @contextmanager
    def generator(self) -> Iterator[Generator]:
        """Lock the generator's driver for this thread, and yield it."""
        with self._mutex:
            yield self._generator

    def read(self) -> bool:
        """Ask the generator whether RF is on."""
        with self._mutex:
            self.on = None
            self.on = self._generator.rf_is_on()
            return self.on

    @contextmanager
    def radiating(
        self, stop: threading.Event, max_s: float, listener: Listener = ignore
    ) -> Iterator[None]:
        """Keep RF on within the block, or until `stop` is set.

        After `max_s` RF goes off regardless, and leaving the block raises RadarDaqError.
        """
        over, deadline = threading.Event(), time.monotonic() + max_s
        guard = threading.Thread(target=self._guard, args=(stop, over, deadline), name="RF guard")
        guard.start()
        try:
            with self._mutex:
                if not stop.is_set():
                    self.on = None
                    self._generator.set_rf(True)
                    self.on = True
            listener({"event": "rf", "on": self.on})
            yield
        finally:
            # The guard thread is not a daemon, so RF goes off even if this one is interrupted.
            over.set()
            late = time.monotonic() > deadline
            guard.join()
            with self._mutex:  # `on` is None while another thread queries the generator
                if self.on is not False:
                    raise self._still_on()
            listener({"event": "rf", "on": False})
        if late:
            raise RadarDaqError(
                f"The program was held up with RF on, so RF went off after {max_s:.0f} s, and "
                "the last pulses may be noise. Check that its output is being read."
            )

    def switch_off(self) -> None:
        """Switch RF off and confirm it, on a new link if the old one is dead."""
        if not self._try_off():
            raise self._still_on()

    def _guard(self, stop: threading.Event, over: threading.Event, deadline: float) -> None:
        while not (stop.is_set() or over.wait(0.02) or time.monotonic() > deadline):
            pass
        self._try_off()

    def _try_off(self) -> bool:
        deadline = time.monotonic() + RECONNECT_FOR_S
        with self._mutex:
            self.on, reconnect = None, False
            while True:
                try:
                    if reconnect:
                        self._generator.connect()
                    self._generator.set_rf(False)
                except Exception:  # a plug-in driver may raise anything; keep trying regardless
                    if reconnect and time.monotonic() > deadline:
                        return False
                    time.sleep(0.2 * reconnect)
                    reconnect = True
                else:
                    self.on = False
                    return True

    def _still_on(self) -> RadarDaqError:
        return RadarDaqError(
            f"RF MAY STILL BE ON. The generator at {self._generator.address} did not confirm that "
            f"it is off, though we reconnected for {RECONNECT_FOR_S:g} s. "
            "SWITCH IT OFF AT ITS FRONT PANEL NOW."
        )
