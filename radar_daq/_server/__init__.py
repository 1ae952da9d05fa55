"""The control API and the operator's page."""

from ._app import create_app
from ._listen import serving
from ._station import Station

__all__ = ["Station", "create_app", "serving"]
