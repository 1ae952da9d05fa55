"""The routes that report on the bench, or start a job on it."""

import asyncio
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query

from .._base import RadarDaqError
from .._campaign import Campaign, takes_of
from .._config import SETTINGS, method_names
from . import _work
from ._catalogue import CAMPAIGNS
from ._http_errors import Unconfirmed
from ._replies import EchoView, Forecast, JobInfo, RfState, Setup, Status
from ._requests import (
    AcquisitionRequest,
    CalibrationRequest,
    PointingRequest,
    PreviewRequest,
    SettingsRequest,
)
from ._routing import BAD_BODY, StationDep, refusals

router = APIRouter(prefix="/api", tags=["Bench"])
starts_a_job = partial(router.post, status_code=202, responses=refusals(*BAD_BODY, 409))


@router.get("/status")
def status(station: StationDep) -> Status:
    """Whether RF is on, who answers, the free disk space and the job that holds the bench."""
    return station.status()


@router.post("/stop", responses=refusals(503))
async def stop(station: StationDep) -> RfState:
    """Switch RF off and cancel every job. A capture then saves every pulse that it took."""
    # Use asyncio's thread pool: the one that serves the other routes may be full.
    if not await asyncio.to_thread(station.stop):
        raise Unconfirmed(
            "RF MAY STILL BE ON: the generator does not answer. "
            "SWITCH IT OFF AT ITS FRONT PANEL NOW."
        )
    return RfState(rf_on=False)


@router.get("/setup")
def setup(station: StationDep) -> Setup:
    """The settings that a request can change, the limits on RF, and the imaging methods."""
    config = station.config
    configured = {
        f"{table}.{key}": value
        for table, values in config.model_dump().items()
        for key, value in (values or {}).items()
    }
    return Setup(
        waveform=config.waveform.kind,
        settings={key: configured[key] for key in SETTINGS if key in configured},
        max_power_dbm=config.generator.max_power_dbm,
        permitted_bands_hz=config.generator.permitted_bands_hz,
        methods={name: method_names(name) for name in ("align", "autofocus", "former", "window")},
    )


@router.post("/forecast", responses=refusals(*BAD_BODY))
def forecast(station: StationDep, request: SettingsRequest | None = None) -> Forecast:
    """What a capture with these settings would resolve and record. The bench is not touched."""
    plan = station.plan(request.settings if request else {})
    return Forecast(figures=plan.figures, warnings=plan.warnings)


@starts_a_job("/checks")
def check(station: StationDep, request: SettingsRequest | None = None) -> JobInfo:
    """Rehearse a capture with RF off. The result has `ready`, `problems` and `warnings`."""
    config = station.plan(request.settings if request else {}).config
    return station.start("check", partial(_work.check_job, station, config))


@starts_a_job("/previews")
def preview(station: StationDep, request: PreviewRequest | None = None) -> JobInfo:
    """Transmit and look without recording, to aim and set the gain. `/api/echoes` shows it."""
    request = request or PreviewRequest()
    config = station.plan(request.settings).config
    return station.start("preview", partial(_work.preview_job, station, config, request.duration_s))


@router.get("/echoes")
async def echoes(station: StationDep) -> EchoView | None:
    """Range profiles against time, and the ADC's level, from the latest preview or capture."""
    return station.echoes.view


@starts_a_job("/acquisitions")
def acquire(station: StationDep, request: AcquisitionRequest | None = None) -> JobInfo:
    """Take a capture and record it. The result has `recording`, `pulses` and `image_job`."""
    request = request or AcquisitionRequest()
    config = station.plan(request.settings, request.notes).config
    return station.start("acquisition", partial(_work.acquisition_job, station, config, request))


@starts_a_job("/fetches")
def fetch(station: StationDep) -> JobInfo:
    """Record the status's `unfetched` burst. The result has `recording` and `pulses`."""
    return station.start("fetch", partial(_work.fetch_job, station))


@starts_a_job("/positioner")
def point(station: StationDep, request: PointingRequest) -> JobInfo:
    """Point the positioner. The result has the angles that it reached."""
    if not station.config.positioner:
        raise RadarDaqError("The configuration has no [positioner] to point.")
    return station.start("pointing", partial(_work.pointing_job, station, request))


@starts_a_job("/calibrations")
def calibrate(station: StationDep, request: CalibrationRequest | None = None) -> JobInfo:
    """Measure the empty scene and the reference. The result has `calibration` and `passed`."""
    request = request or CalibrationRequest()
    config = station.plan(request.settings).config
    return station.start(
        "calibration", partial(_work.calibration_job, station, config, request.prompts)
    )


@starts_a_job("/campaigns", responses=refusals(*BAD_BODY, 404, 409))
def run_campaign(
    station: StationDep,
    plan: Campaign,
    resume: Annotated[str | None, Query(description="The id of a campaign to complete.")] = None,
) -> JobInfo:
    """Run a plan. The result has `campaign`, `taken`, `already_taken`, `left` and `failures`."""
    takes = takes_of(plan, station.config, "The plan")
    for config in {id(take.config): take.config for take in takes}.values():
        station.within_limits(config)
    folder = None if resume is None else station.catalogue.entry(CAMPAIGNS, resume)
    return station.start("campaign", partial(_work.campaign_job, station, plan, takes, folder))
