"""What each kind of job does. Each function runs in the job's thread and returns its result."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from .._acquisition import Acquisition, Stopped, check_bench, fetch_on_bench, look, record
from .._acquisition import user_errors
from .._base import RadarDaqError, progress, warning
from .._batch import ImageJob
from .._calibration import calibrate_bench
from .._campaign import Campaign, Take, run_on_bench
from .._config import Config, Recipe
from ._catalogue import CALIBRATIONS, CAMPAIGNS
from ._http_errors import Refusal
from ._jobs import Job
from ._requests import AcquisitionRequest, PointingRequest
from ._station import Station

_LOOK_PULSES = 2
_LOOK_EVERY_S = 0.15


def acquisition_job(station: Station, config: Config, request: AcquisitionRequest, job: Job) -> Any:
    path = station.catalogue.new_path(request.name)
    with _naming_what_is_saved(station, path, job):
        taken = record(
            station.bench, config, path, job.stop, listener=job, on_saved=station.echoes.add
        )
    result = _result_of(station, taken) | {"image_job": None}
    if request.image and result["recording"] and not job.stop.is_set():
        work = partial(image_job, station, taken.path, None, {})
        try:
            result["image_job"] = station.jobs.start("image", work).id
        except Refusal as refusal:
            job(warning(str(refusal)))
    return result


def fetch_job(station: Station, job: Job) -> Any:
    path = station.catalogue.new_path("fetched")
    with _naming_what_is_saved(station, path, job):
        return _result_of(station, fetch_on_bench(station.bench, path, job.stop, listener=job))


@contextmanager
def _naming_what_is_saved(station: Station, path: Path, job: Job) -> Iterator[None]:
    try:
        yield
    finally:
        if path.exists():
            job.update(result={"recording": station.catalogue.id_of(path)})


def _result_of(station: Station, taken: Acquisition) -> dict[str, Any]:
    """A recording that was rescued to another folder has no id. A warning gives its path."""
    listed = taken.path.is_relative_to(station.catalogue.folder)
    recording = station.catalogue.id_of(taken.path) if listed else None
    return {"recording": recording, "pulses": taken.pulses, "complete": taken.complete}


def image_job(
    station: Station, recording: Path, recipe: Recipe | None, changes: dict[str, Any], job: Job
) -> Any:
    path, id_of = station.catalogue.new_image_path(recording), station.catalogue.id_of
    job(progress("Imaging", 0, 1))
    work = ImageJob(recording.name, recording, path, recipe, changes, again=True)
    outcome = station.imager.image(work, job.stop)
    if outcome.status == "failed":
        raise RadarDaqError(outcome.message)
    job(progress("Imaging", 1, 1))
    return {
        "image": id_of(path),
        "recording": id_of(recording),
        "target_found": outcome.figures["target_found"],
        "target": outcome.target,
        "targets": [asdict(each) for each in outcome.targets],
        "verdict": outcome.verdict,
        "verdict_reasons": list(outcome.verdict_reasons),
        "complete": True,
    }


def preview_job(station: Station, config: Config, duration_s: float, job: Job) -> Any:
    """Show echoes without recording. RF is on for a few pulses at each look."""
    bench, echoes = station.bench, station.echoes
    brief = config.changed({"capture.pulses": _LOOK_PULSES, "scan": None})
    with (
        suppress(Stopped),
        bench.prepared(brief, job.stop, job, "a preview") as plan,
        user_errors(),
    ):
        start_s, elapsed_s = time.monotonic(), 0.0
        while elapsed_s <= duration_s and not job.stop.is_set():
            look(bench, plan, job.stop, partial(echoes.add_look, plan, time_s=elapsed_s))
            job(progress("Previewing", elapsed_s, duration_s))
            job.stop.wait(min(_LOOK_EVERY_S, duration_s))
            elapsed_s = time.monotonic() - start_s
    return echoes.view.model_dump(include={"adc_level", "clipped"}) if echoes.view else {}


def check_job(station: Station, config: Config, job: Job) -> Any:
    job(progress("Checking", 0, 1))
    readiness = check_bench(station.bench, config, job.stop, job)
    return {
        "ready": readiness.ready,
        "problems": list(readiness.problems),
        "warnings": list(readiness.warnings),
    }


def pointing_job(station: Station, goal: PointingRequest, job: Job) -> Any:
    job(progress("Pointing", 0, 1))
    with user_errors():
        station.bench.connect("positioner", job.stop)
    azimuth_deg, elevation_deg = station.bench.point(goal.azimuth_deg, goal.elevation_deg, job.stop)
    return {"azimuth_deg": azimuth_deg, "elevation_deg": elevation_deg}


def calibration_job(station: Station, config: Config, prompts: bool | None, job: Job) -> Any:
    path = station.catalogue.new_path(within=CALIBRATIONS)
    asks = not station.bench.simulator if prompts is None else prompts
    ask = (lambda request: job.ask(request.text)) if asks else None
    run = calibrate_bench(station.bench, config, path, job.stop, ask=ask, listener=job)
    return {"calibration": path.stem, "passed": run.passed, "report": run.calibration.summary()}


def campaign_job(
    station: Station, plan: Campaign, takes: list[Take], folder: Path | None, job: Job
) -> Any:
    folder = folder or station.catalogue.new_path(plan.site, CAMPAIGNS, "")
    job.update(result={"campaign": folder.name})
    run = run_on_bench(
        station.bench,
        station.imager,
        plan,
        takes,
        folder,
        job.stop,
        ask=job.ask,
        listener=job,
        on_saved=station.echoes.add,
    )
    return {
        "campaign": folder.name,
        **asdict(run),
        "summary": run.summary.name,
        "sheet": run.sheet.name,
    }
