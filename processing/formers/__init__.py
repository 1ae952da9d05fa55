"""Image formers. Each takes a history whose translation has been removed."""

from .._rotation import Rotation, estimate_rotation
from ._backprojection import backprojection
from ._grid import Formed
from ._keystone import keystone
from ._polar import polar
from ._range_doppler import range_doppler

__all__ = [
    "Formed",
    "Rotation",
    "backprojection",
    "estimate_rotation",
    "keystone",
    "polar",
    "range_doppler",
]
