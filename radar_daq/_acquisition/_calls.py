"""Calls to an instrument that a stop need not wait for, however long the instrument is silent."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from functools import partial
from typing import Any, TypeAlias, TypeVar

from instruments import Instrument

from .._base import RadarDaqError

_GRACE_S = 0.2  # a call that is under way gets this long to end

T = TypeVar("T")
GiveUp: TypeAlias = Callable[[], bool]


def soon_after(stop: threading.Event) -> GiveUp:
    """For tidying up after a job: even after a stop, the calls get a moment."""
    late_s = time.monotonic() + _GRACE_S
    return lambda: stop.is_set() and time.monotonic() > late_s


class Stopped(RadarDaqError):
    """The operator asked not to wait for an instrument any longer."""


class Calls:
    """Makes one instrument's calls one at a time, each in a thread of its own.

    A driver's call cannot be cancelled. One that is given up runs on until its timeout, and the
    next call waits its turn.
    """

    def __init__(self, role: str, instrument: Instrument) -> None:
        self._role, self._instrument = role, instrument
        self._turn = threading.Lock()

    def make(self, call: Callable[[], T], give_up: GiveUp) -> T:
        """Return the call's result, or raise `Stopped` once `give_up` is true."""
        if give_up():
            raise Stopped("Stopped.")
        result = self._start(call)
        try:
            while not result.done() and not give_up():
                wait([result], 0.02)
            if wait([result], _GRACE_S).done:
                return result.result()
        finally:
            result.cancel()
        raise Stopped(f"Stopped while waiting for the {self._role} at {self._instrument.address}.")

    def driver(self, give_up: GiveUp) -> Any:
        """A stand-in for the driver, whose methods go through `make`."""
        return _StandIn(self._instrument, partial(self.make, give_up=give_up))

    def close(self) -> None:
        """Close the link now or, if a call is still under way, when that ends."""
        busy = self._turn.locked()
        closed = self._start(self._instrument.close)
        if not busy:
            wait([closed], _GRACE_S)

    def _start(self, call: Callable[[], T]) -> Future[T]:
        result: Future[T] = Future()

        def run() -> None:
            try:
                with self._turn:
                    if not result.set_running_or_notify_cancel():
                        return
                    value = call()
            except BaseException as error:
                result.set_exception(error)
            else:
                result.set_result(value)

        threading.Thread(target=run, name=self._role, daemon=True).start()
        return result


class _StandIn:
    def __init__(self, instrument: Instrument, make: Callable[[Callable[[], Any]], Any]) -> None:
        self._instrument, self._make = instrument, make

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._instrument, name)
        return partial(self._call, value) if callable(value) else value

    def _call(self, method: Callable[..., Any], *arguments: Any) -> Any:
        result = self._make(partial(method, *arguments))
        if isinstance(result, Iterator):  # a download, which talks to the instrument at each step
            return iter(partial(self._make, partial(next, result, None)), None)
        return result
