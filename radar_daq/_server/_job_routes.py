"""The routes that report on jobs, cancel or abandon them, and answer their prompts."""

import asyncio
from collections.abc import AsyncIterator

from fastapi import APIRouter
from fastapi.responses import StreamingResponse

from ._jobs import Job
from ._replies import JobInfo
from ._routing import StationDep, content, refusals

_EVENT_EVERY_S = 0.05
_EVENTS = "text/event-stream"

router = APIRouter(prefix="/api/jobs", tags=["Jobs"])


@router.get("")
async def list_jobs(station: StationDep) -> list[JobInfo]:
    """The jobs that are queued or running, the newest first."""
    return [job.info for job in station.jobs.newest_first() if not job.over]


@router.get("/{id}", responses=refusals(404, 422))
async def get_job(station: StationDep, id: str) -> JobInfo:
    """A job's state, progress and result."""
    return station.jobs[id].info


@router.get(
    "/{id}/events",
    response_class=StreamingResponse,
    responses=content(_EVENTS) | refusals(404, 422),
)
async def follow_job(station: StationDep, id: str) -> StreamingResponse:
    """Server-sent events, each the whole job as it has changed. The last is the job's end."""
    return StreamingResponse(_changes(station.jobs[id]), media_type=_EVENTS)


@router.post("/{id}/cancel", responses=refusals(404, 422))
async def cancel_job(station: StationDep, id: str) -> JobInfo:
    """End a job early. A capture switches RF off at once, and then saves every pulse."""
    job = station.jobs[id]
    job.cancel()
    return job.info


@router.post("/{id}/abandon", responses=refusals(404, 409, 422))
async def abandon_job(station: StationDep, id: str) -> JobInfo:
    """End a cancelled job's download. Its `unsaved` pulses stay in the digitizer, for a fetch."""
    job = station.jobs[id]
    job.abandon()
    return job.info


@router.post("/{id}/proceed", responses=refusals(404, 409, 422))
async def proceed(station: StationDep, id: str) -> JobInfo:
    """Give the operator's word to a job that shows a `prompt`."""
    job = station.jobs[id]
    job.proceed()
    return job.info


async def _changes(job: Job) -> AsyncIterator[str]:
    sent = None
    while True:
        over, info = job.over, job.info
        if info is not sent:
            yield f"data: {info.model_dump_json()}\n\n"
        if over:
            return
        sent = info
        await asyncio.sleep(_EVENT_EVERY_S)
