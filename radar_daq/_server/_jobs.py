"""Background jobs: one at a time on the bench, and a queue of images."""

import logging
import secrets
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias

from .._base import Event, RadarDaqError, StopRequest
from ._http_errors import Conflict, NotFound, TooMany
from ._replies import JobInfo, Kind, Progress

MAX_WAITING_IMAGES = 20
MAX_JOBS_KEPT = 500
_MAX_WARNINGS = 50

Work: TypeAlias = Callable[["Job"], Mapping[str, Any]]
"""Returns a job's result. If its "complete" is true, the job is done even if it was cancelled."""


class Job:
    """A background job, and the listener for its events.

    `info` is immutable and is replaced at each change, so any thread may read it.
    """

    def __init__(self, kind: Kind) -> None:
        self.info = JobInfo(id=secrets.token_hex(6), kind=kind)
        self.stop = StopRequest()
        self._mutex = threading.RLock()

    def __call__(self, event: Event) -> None:
        if event["event"] == "progress":
            field = "overall" if event["task"] == "Campaign" else "progress"
            self.update(**{field: Progress.model_validate(event)})
        elif event["event"] == "unsaved":
            self.update(unsaved=event["pulses"])
        elif "stopping" in event:
            pass  # `info` says so for as long as it is true
        elif event["event"] == "warning" and event["message"] not in self.info.warnings:
            self.update(warnings=(*self.info.warnings, event["message"])[-_MAX_WARNINGS:])

    @property
    def over(self) -> bool:
        return self.info.state not in ("queued", "running")

    def update(self, **changes: Any) -> None:
        with self._mutex:
            self.info = self.info.model_copy(update=changes)

    def cancel(self) -> None:
        with self._mutex:
            if self.over:
                return
            self.update(stopping=True)
            if self.info.kind == "preview":  # it keeps no pulses, so there are none to wait for
                self.stop.abandon()
            self.stop.set()
            if self.info.state == "queued":
                self.update(state="cancelled")

    def abandon(self) -> None:
        with self._mutex:
            if self.over or not self.info.stopping:
                raise Conflict(
                    f"Job {self.info.id} is not stopping. Only a job that has been cancelled, and "
                    "is still saving its pulses, can be abandoned."
                )
            self.stop.abandon()

    def ask(self, prompt: str) -> None:
        """Show a prompt, and wait until the operator proceeds or the job is stopped."""
        self.update(prompt=prompt, progress=None)
        while self.info.prompt and not self.stop.wait(0.01):
            pass
        self.update(prompt=None)

    def proceed(self) -> None:
        with self._mutex:
            if not self.info.prompt:
                raise Conflict(f"Job {self.info.id} is not waiting for the operator.")
            self.update(prompt=None)

    def run(self, work: Work) -> None:
        with self._mutex:
            if self.over:
                return
            self.update(state="running")
        try:
            result = dict(work(self))
        except Exception as error:
            state = "cancelled" if self.info.stopping else "failed"
            self.update(state=state, error=_error_text(error))
        else:
            cut_short = self.info.stopping and not result.get("complete")
            self.update(state="cancelled" if cut_short else "done", result=result)


class Jobs:
    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}
        self._mutex = threading.Lock()
        self._closed = False
        self._bench_thread = ThreadPoolExecutor(1, "bench")
        self._image_thread = ThreadPoolExecutor(1, "images")

    def __getitem__(self, job_id: str) -> Job:
        if job := self._jobs.get(job_id):
            return job
        raise NotFound(
            "There is no such job. Jobs are forgotten when the server ends; its files are not."
        )

    def newest_first(self) -> list[Job]:
        with self._mutex:
            return list(reversed(self._jobs.values()))

    @property
    def on_bench(self) -> Job | None:
        return next((j for j in self.newest_first() if j.info.kind != "image" and not j.over), None)

    def start(self, kind: Kind, work: Work) -> JobInfo:
        job, is_image = Job(kind), kind == "image"
        with self._mutex:
            if self._closed:
                raise Conflict("The server is shutting down.")
            self._check_room(is_image)
            self._jobs[job.info.id] = job
            if len(self._jobs) > MAX_JOBS_KEPT:
                del self._jobs[next(key for key, old in self._jobs.items() if old.over)]
            (self._image_thread if is_image else self._bench_thread).submit(job.run, work)
        return job.info

    def cancel_all(self) -> None:
        for job in self.newest_first():
            job.cancel()

    def refuse_and_cancel(self) -> None:
        """Take no more jobs, and cancel those that there are."""
        with self._mutex:
            self._closed = True
        self.cancel_all()

    def close(self) -> None:
        """Cancel everything, and wait until what was captured is saved."""
        self.refuse_and_cancel()
        self._bench_thread.shutdown()
        self._image_thread.shutdown()

    def _check_room(self, is_image: bool) -> None:
        active = [job.info for job in self._jobs.values() if not job.over]
        rivals = [info for info in active if (info.kind == "image") == is_image]
        if rivals and not is_image:
            raise Conflict(
                f"The bench is busy with {rivals[0].kind} {rivals[0].id}. Wait for it, or stop it."
            )
        if len(rivals) >= MAX_WAITING_IMAGES:
            raise TooMany(f"{len(rivals)} images are waiting to be made. Try again when fewer are.")


def _error_text(error: Exception) -> str:
    if isinstance(error, RadarDaqError | OSError):
        return str(error)
    logging.getLogger(__name__).error("A job failed.", exc_info=error)
    return f"An unexpected error, which the server's terminal shows in full: {error!r}"
