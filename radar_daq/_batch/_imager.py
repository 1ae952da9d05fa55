"""Imaging while the bench runs, in a second process that is started early and can be killed."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import Any, Self

from .._base import remove_scratch
from .._imaging import picture_path
from ._job import ImageJob, Outcome
from ._local import CRASHED, serve_jobs, start_worker

_POLL_S = 0.02
_NICENESS = 5


class _Stopped(Exception):
    pass


class Imager:
    """A context manager that owns the process. Threads that share it are served one at a time."""

    def __init__(self) -> None:
        self._mutex = threading.Lock()
        self._ready = False  # True once the process has finished loading

    def __enter__(self) -> Self:
        self._start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._mutex:
            self._end()

    def image(self, job: ImageJob, stop: threading.Event) -> Outcome:
        """Run a job. Setting `stop` fails it at once, and leaves no partly written file."""
        try:
            with self._turn(stop):
                outcome = self._exchange(job, stop)
        except _Stopped:
            return job.failed("Stopped before its image was made.")
        except (EOFError, OSError):
            return job.failed(f"{job.recording}: {CRASHED}.")
        return outcome or job.failed(f"{job.recording} is not a recording.")

    @contextmanager
    def _turn(self, stop: threading.Event) -> Iterator[None]:
        while not stop.is_set():
            if self._mutex.acquire(timeout=_POLL_S):
                try:
                    yield
                finally:
                    self._mutex.release()
                return
        raise _Stopped

    def _exchange(self, job: ImageJob, stop: threading.Event) -> Outcome | None:
        if not self._process.is_alive():
            self._restart()
        try:
            if not self._ready:
                self._receive(stop)
                self._ready = True
            self._pipe.send(job)
            return self._receive(stop)
        except (_Stopped, EOFError, OSError):
            self._restart()
            remove_scratch([job.image, picture_path(job.image)])
            raise

    def _receive(self, stop: threading.Event) -> Any:
        while not self._pipe.poll(_POLL_S):
            if stop.is_set():
                raise _Stopped
        return self._pipe.recv()

    def _restart(self) -> None:
        self._end()
        self._start()

    def _start(self) -> None:
        with _sigint_blocked():
            self._process, self._pipe = start_worker(_work)
        self._ready = False

    def _end(self) -> None:
        self._process.kill()
        self._process.join()
        self._process.close()
        self._pipe.close()


@contextmanager
def _sigint_blocked() -> Iterator[None]:
    """A process started in this block does not answer Ctrl-C with a traceback while it loads."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            resource_tracker.ensure_running()  # starting it later would unblock SIGINT
            before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


def _work(pipe: Connection) -> None:
    if hasattr(os, "nice"):
        os.nice(_NICENESS)  # leave the processor to a running capture
    # Load matplotlib now, so that the first job does not wait for it.
    from .._plots import draw_picture  # noqa: F401

    serve_jobs(pipe)
