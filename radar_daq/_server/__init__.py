"""The control API and the operator's page."""

from ._listen import serving as serving
from ._station import Station as Station
