"""The FastAPI application: routes, the page, access control, and errors as plain messages."""

import mimetypes
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles

from .._base import RadarDaqError
from . import _bench_routes, _file_routes, _job_routes
from ._guard import Guard
from ._http_errors import Refusal
from ._station import Station

_PAGE = Path(__file__).with_name("page")


def create_app(station: Station, host: str = "127.0.0.1", token: str | None = None) -> FastAPI:
    app = FastAPI(
        title="radar-daq",
        version=version("radar-daq"),
        description="Runs a radar bench, and images what it records.",
        # FastAPI's own pages load their scripts from the internet.
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.station = station
    for routes in (_bench_routes, _job_routes, _file_routes):
        app.include_router(routes.router)

    @app.get("/", include_in_schema=False)
    async def page() -> FileResponse:
        return FileResponse(_PAGE / "index.html")

    @app.get("/docs", include_in_schema=False)
    async def docs() -> FileResponse:
        return FileResponse(_PAGE / "docs.html")

    # Windows may have .js registered as plain text, which browsers will not run as a module.
    mimetypes.add_type("text/javascript", ".js")
    app.mount("/page", StaticFiles(directory=_PAGE))

    @app.exception_handler(RadarDaqError)
    async def refused(_: Request, error: RadarDaqError) -> JSONResponse:
        return _problem(error.status if isinstance(error, Refusal) else 422, str(error))

    @app.exception_handler(RequestValidationError)
    async def invalid(_: Request, error: RequestValidationError) -> JSONResponse:
        return _problem(422, " ".join(map(_validation_text, error.errors()[:5])))

    app.add_middleware(Guard, host=host, token=token)
    return app


def _validation_text(error: dict[str, Any]) -> str:
    if error["type"] == "json_invalid":
        return f"The request is not valid JSON: {error['ctx']['error']}."
    place = ".".join(str(part)[:100] for part in error["loc"][1:]) or "The request"
    message = error["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if error["type"] == "extra_forbidden":
        message = "unknown key; /docs lists those that this route takes"
    return f"{place}: {message}" + "." * (not message.endswith((".", "?")))


def _problem(status: int, detail: str) -> JSONResponse:
    return JSONResponse({"detail": detail.encode(errors="backslashreplace").decode()}, status)
