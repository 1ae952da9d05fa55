"""The routes of recordings, and of all that is made from them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Query
from fastapi.responses import FileResponse

from .._config import UNCALIBRATED, Recipe
from .._imaging import picture_path
from .._store import read_image, read_recipe
from . import _work
from ._catalogue import CALIBRATIONS, CAMPAIGNS
from ._http_errors import Conflict, NotFound
from ._raster import view_of
from ._replies import ImageView, JobInfo, RecordingInfo, RecordingPage
from ._requests import ImageRequest
from ._routing import BAD_BODY, StationDep, content, refusals
from ._station import Station

LARGEST_PAGE = 1000
_HDF5, _PNG = "application/x-hdf5", "image/png"
_SHOWN = {".png": _PNG, ".html": "text/html"}
_SHEET_POLICY = "default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline'"

_Route = TypeVar("_Route", bound=Callable[..., Any])

router = APIRouter(prefix="/api", tags=["Files"], responses=refusals(422))


def _download_route(route: str, media_type: str, *more: int) -> Callable[[_Route], _Route]:
    responses = content(media_type) | refusals(404, *more)
    return router.get(route, response_class=FileResponse, responses=responses)


@router.get("/recordings")
def list_recordings(
    station: StationDep,
    offset: Annotated[int, Query(ge=0)] = 0,
    limit: Annotated[int, Query(ge=1, le=LARGEST_PAGE)] = 50,
) -> RecordingPage:
    """The recordings in and below the data folder, the newest first."""
    found = station.catalogue.recordings()
    items = found[offset : offset + limit]
    return RecordingPage(items=items, total=len(found), offset=offset, limit=limit)


@router.get("/recordings/{id}", responses=refusals(404))
def get_recording(station: StationDep, id: str) -> RecordingInfo:
    """One recording, and the ids of its images."""
    return station.catalogue.recording(id)[0]


@_download_route("/recordings/{id}/file", _HDF5, 409)
def download_recording(station: StationDep, id: str) -> FileResponse:
    """The recording's HDF5 file."""
    return _file_response(_finished(station, id))


@router.post(
    "/recordings/{id}/images", status_code=202, responses=refusals(*BAD_BODY, 404, 409, 429)
)
def make_image(station: StationDep, id: str, request: ImageRequest | None = None) -> JobInfo:
    """Focus a recording into a new image. The result has `image`, `verdict` and more."""
    recording = _finished(station, id)
    changes = request.model_dump(exclude_none=True) if request else {}
    if (calibration := changes.get("calibration", UNCALIBRATED)) != UNCALIBRATED:
        changes["calibration"] = str(station.catalogue.entry(CALIBRATIONS, f"{calibration}.h5"))
    earlier = changes.pop("recipe", None)
    recipe = None if earlier is None else read_recipe(station.catalogue.image(earlier))
    (recipe or Recipe()).changed(changes)
    work = partial(_work.image_job, station, recording, recipe, changes)
    return station.jobs.start("image", work)


@router.get("/images/{id}", responses=refusals(404))
def get_image(station: StationDep, id: str) -> dict[str, Any]:
    """An image's recipe, methods, estimates and quality, as `radar-daq image --json` has them."""
    return read_image(station.catalogue.image(id)).summary()


@router.get("/images/{id}/view", responses=refusals(404))
def view_image(
    station: StationDep,
    id: str,
    whole: Annotated[bool, Query(description="All of it, and not the target alone.")] = False,
    uncleaned: Annotated[bool, Query(description="With nothing removed or estimated.")] = False,
) -> ImageView:
    """An image's pixels in decibels, at most 1024 a side, with its axes."""
    return view_of(station.catalogue.image(id), whole=whole, uncleaned=uncleaned)


@_download_route("/images/{id}/file", _HDF5)
def download_image(station: StationDep, id: str) -> FileResponse:
    """The image's HDF5 file."""
    return _file_response(station.catalogue.image(id))


@_download_route("/images/{id}/picture", _PNG)
def download_picture(station: StationDep, id: str) -> FileResponse:
    """The image's one-page picture."""
    return _file_response(picture_path(station.catalogue.image(id)))


@_download_route("/calibrations/{id}/file", _HDF5)
def download_calibration(station: StationDep, id: str) -> FileResponse:
    """The calibration's HDF5 file."""
    return _file_response(station.catalogue.entry(CALIBRATIONS, f"{id}.h5"))


@_download_route("/calibrations/{id}/picture", _PNG)
def download_calibration_report(station: StationDep, id: str) -> FileResponse:
    """The calibration's one-page report."""
    return _file_response(station.catalogue.entry(CALIBRATIONS, f"{id}.png"))


@_download_route("/campaigns/{id}/{name}", "*/*")
def download_from_campaign(station: StationDep, id: str, name: str) -> FileResponse:
    """A campaign's `summary.csv`, its contact sheet `index.html`, or a file that they name."""
    return _file_response(station.catalogue.entry(CAMPAIGNS, id, name))


def _finished(station: Station, recording_id: str) -> Path:
    info, path = station.catalogue.recording(recording_id)
    if info.ending == "recording":
        raise Conflict("That recording is still being written. Wait for its job to end.")
    return path


def _file_response(path: Path) -> FileResponse:
    if path.is_symlink() or not path.is_file():
        raise NotFound("There is no such file.")
    return FileResponse(
        path,
        headers={"Content-Security-Policy": _SHEET_POLICY},
        media_type=_HDF5 if path.suffix == ".h5" else _SHOWN.get(path.suffix),
        filename=path.name.encode(errors="replace").decode(),
        content_disposition_type="inline" if path.suffix in _SHOWN else "attachment",
    )
