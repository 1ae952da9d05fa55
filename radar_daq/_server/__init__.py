"""The control API and the operator's page."""

from ._listen import serving
from ._station import Station
