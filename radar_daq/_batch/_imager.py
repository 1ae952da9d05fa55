"""Imaging beside a running bench: in another process, which is kept warm and can be cut short."""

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
from ._job import Job, Outcome
from ._local import CRASHED, serve_jobs, start_worker

_POLL_S = 0.02
_NICENESS = 5


class _Stopped(Exception):
    pass


class Imager:
    """A context manager. Any thread may use it, and they take turns."""

    def __init__(self) -> None:
        self._mutex = threading.Lock()
        self._ready = False  # the process has said that it is

    def __enter__(self) -> Self:
        self._start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._mutex:
            self._end()

    def image(self, job: Job, stop: threading.Event) -> Outcome:
        """Setting `stop` fails the job at once, and leaves no part of its files."""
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

    def _exchange(self, job: Job, stop: threading.Event) -> Outcome | None:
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
        with _deaf_to_ctrl_c():
            self._process, self._pipe = start_worker(_work)
        self._ready = False

    def _end(self) -> None:
        self._process.kill()
        self._process.join()
        self._process.close()
        self._pipe.close()


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process started in this block does not answer Ctrl-C with a traceback while it loads."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            resource_tracker.ensure_running()  # whose own start would lift the mask
            before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


def _work(pipe: Connection) -> None:
    if hasattr(os, "nice"):
        os.nice(_NICENESS)  # a capture comes first
    # Load matplotlib now, so that the first job does not wait for it.
    from .._plots import draw_picture  # noqa: F401

    serve_jobs(pipe)
