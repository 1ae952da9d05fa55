"""Requests to stop, and turning Ctrl-C and termination signals into them."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")
_SIGNALS = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
_ABANDON_KEY = "Ctrl-\\" if hasattr(signal, "SIGQUIT") else "Ctrl-Break"
# Signals this close count as one: `timeout`, `sudo` and a closing terminal each send two.
_SAME_REQUEST_S = 1.0


class StopRequest(threading.Event):
    """A `stop` event that can also abandon a download.

    `set` switches RF off, and every captured pulse is still saved. A plain event does that too.
    """

    _abandoned = False

    def abandon(self) -> None:
        """Stop, and leave the pulses that are not yet saved in the digitizer, for `fetch`."""
        self._abandoned = True
        if not self.is_set():
            self.set()


class _Signalled(StopRequest):
    repeats = 0  # how often the operator has asked again


def abandoned(stop: threading.Event) -> bool:
    return isinstance(stop, StopRequest) and stop._abandoned


@contextmanager
def stop_on_signals(*, suspendable: bool = False) -> Iterator[StopRequest]:
    """Yield a request that the first signal sets. That signal is raised again after the block.

    No number of Ctrl-Cs does more. After a stop, the terminal's quit key abandons the download, and
    after that it interrupts the program. Ctrl-Z, which would freeze the program with RF on, is
    ignored unless `suspendable`. The main thread must poll the event and never wait on it: the
    handler would deadlock on the event's lock.
    """
    stop = _Signalled()
    first, latest_s = 0, 0.0

    def handle(number: int, _: object) -> None:
        nonlocal first, latest_s
        quit_key = signal.Signals(number).name in ("SIGQUIT", "SIGBREAK")
        if not first:
            first = signal.SIGINT if quit_key else number  # SIGQUIT would dump core
            stop.set()
        elif quit_key and not abandoned(stop):
            stop.abandon()
        elif time.monotonic() < latest_s + _SAME_REQUEST_S:
            return
        elif quit_key:
            raise KeyboardInterrupt
        else:
            stop.repeats += 1
        latest_s = time.monotonic()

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


@contextmanager
def answering(
    stop: threading.Event, unsaved: Callable[[], int], say: Callable[[str], None]
) -> Iterator[None]:
    """Answer a stop from another thread, whatever the block is waiting for.

    `unsaved` gives the number of captured pulses that are still to be saved, or 0 if not known.
    """
    over = threading.Event()

    def watch() -> None:
        answered = None
        while not over.wait(0.1):
            if not stop.is_set() or abandoned(stop):
                continue
            repeats, pulses = stop.repeats if isinstance(stop, _Signalled) else 0, unsaved()
            if answered is None or (repeats, bool(pulses)) > answered:
                answered = repeats, bool(pulses)
                say(_answer(pulses, keys=isinstance(stop, _Signalled)))

    watcher = threading.Thread(target=watch, name="stop answers", daemon=True)
    watcher.start()
    try:
        yield
    finally:
        over.set()
        watcher.join()


def _answer(pulses: int, keys: bool) -> str:
    if pulses:
        text = f"Stopped. Wait while the last {pulses} pulses are saved."
    else:
        text = "Stopping: RF goes off first, and then any captured pulses are saved."
    return text + f" {_ABANDON_KEY} leaves them in the digitizer instead." * keys
