"""Turning Ctrl-C and termination signals into an orderly stop."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_SIGNALS = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
# Signals this close count as one: `timeout`, `sudo` and a closing terminal each send two.
_SAME_REQUEST_S = 1.0


@contextmanager
def stop_on_signals(*, suspendable: bool = False) -> Iterator[threading.Event]:
    """Yield an event that the first signal sets. That signal is raised again after the block.

    A later signal interrupts at once. Ctrl-Z, which would freeze the program with RF on, is ignored
    unless `suspendable`. The main thread must poll the event and never wait on it: the handler
    would deadlock on the event's lock.
    """
    stop = threading.Event()
    first, first_s = 0, 0.0

    def handle(number: int, _: object) -> None:
        nonlocal first, first_s
        if not first:
            first, first_s = number, time.monotonic()
            stop.set()
        elif time.monotonic() > first_s + _SAME_REQUEST_S:
            raise KeyboardInterrupt

    in_main = threading.current_thread() is threading.main_thread()
    # Leave SIGHUP ignored under nohup.
    hang_up = getattr(signal, "SIGHUP", None)
    wanted = [n for n in _SIGNALS if n != hang_up or signal.getsignal(n) != signal.SIG_IGN]
    previous = {number: signal.signal(number, handle) for number in wanted if in_main}
    if in_main and not suspendable and (suspend := getattr(signal, "SIGTSTP", None)):
        previous[suspend] = signal.signal(suspend, signal.SIG_IGN)
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
    if first:
        signal.raise_signal(first)


def stop_event(stop: threading.Event | None) -> AbstractContextManager[threading.Event]:
    """The caller's own stop event or, without one, an event that signals set."""
    return nullcontext(stop) if stop else stop_on_signals()
