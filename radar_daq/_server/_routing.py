"""What the modules of routes share."""

from typing import Annotated, Any, TypeAlias

from fastapi import Depends, Request

from ._replies import Problem
from ._station import Station

BAD_BODY = (400, 413, 422)
_MEANINGS = {
    400: "The body cannot be read as text.",
    404: "There is no such thing.",
    409: "Another job is in the way.",
    413: "The body is too large.",
    422: "The request cannot be carried out as it stands.",
    429: "Too many images are waiting.",
    503: "The generator did not confirm that RF is off.",
}


async def _station(request: Request) -> Station:
    return request.app.state.station


StationDep: TypeAlias = Annotated[Station, Depends(_station)]


def refusals(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The OpenAPI description of these error statuses, for a route's `responses`."""
    return {
        status: {"model": Problem, "description": _MEANINGS[status]} for status in sorted(statuses)
    }


def content(media_type: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {media_type: {}}}}
