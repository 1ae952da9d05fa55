"""Running jobs in processes on this machine, where a crash costs one recording at most."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from types import ModuleType
from typing import Any, cast

from .._base import RadarDaqError
from ._job import ImageJob, Outcome, run_job

CRASHED = "its worker process died, perhaps for want of memory"


def cores() -> int:
    """The number of cores that this process may use."""
    if affinity := getattr(os, "sched_getaffinity", None):
        return len(affinity(0))
    return os.cpu_count() or 1


def run_locally(jobs: Sequence[ImageJob], processes: int) -> Generator[Outcome | None, None, None]:
    """Yield outcomes as they finish. Closing the generator kills the workers.

    The standard library's pools are not used: when one worker dies they fail every job, and cannot
    say which job it was running.
    """
    waiting = deque(jobs)
    workers: dict[Any, _Worker] = {}
    try:
        while waiting or any(worker.job for worker in workers.values()):
            while len(workers) < min(processes, len(jobs)) and waiting:
                worker = _Worker()
                workers[worker.pipe] = worker
            for pipe in wait(list(workers)):
                worker = workers[pipe]
                job = worker.job
                try:
                    outcome = worker.exchange(waiting)
                except (EOFError, OSError):
                    workers.pop(pipe).end()
                    if not worker.started:
                        raise RadarDaqError("A worker process died as it started.") from None
                    outcome = job.failed(f"{job.recording}: {CRASHED}.") if job else None
                if job:
                    yield outcome
    finally:
        for worker in workers.values():
            worker.end()


class _Worker:
    """A process that reports once when it is ready, and then once for each job."""

    def __init__(self) -> None:
        self._process, self.pipe = start_worker(serve_jobs)
        self.job: ImageJob | None = None
        self.started = False

    def exchange(self, waiting: deque[ImageJob]) -> Outcome | None:
        """Take the worker's report, and give it the next job."""
        outcome = self.pipe.recv()
        self.started = True
        self.job = waiting.popleft() if waiting else None
        if self.job:
            with suppress(OSError):  # if the worker has died, the next recv raises
                self.pipe.send(self.job)
        return cast(Outcome | None, outcome)

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def start_worker(main: Callable[[Connection], None]) -> tuple[BaseProcess, Any]:
    """Run `main` in a new process. Returns the process, and our end of the pipe to it."""
    # A forked process would inherit the state of HDF5, and of the caller's threads.
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=main, args=(theirs,), daemon=True)
    # Hide the user's script, or the new process would run it again and might switch RF on.
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        process.start()
    finally:
        sys.modules["__main__"] = script
    theirs.close()
    return process, ours


def serve_jobs(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    signal.signal(getattr(signal, "SIGQUIT", signal.SIGINT), signal.SIG_IGN)  # so is the quit key
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            pipe.send(run_job(pipe.recv()))
            gc.collect()  # matplotlib figures hold reference cycles, megabytes for each job


def _die_with_parent() -> None:
    """Exit when the parent dies, so that no orphan writes into the folder during the next run."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
