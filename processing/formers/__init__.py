"""Image formers. Each takes a history whose translation has been removed."""

from ._backprojection import backprojection
from ._estimate import estimate_rotation
from ._grid import Formed
from ._keystone import keystone
from ._modified_fourier import modified_fourier
from ._polar import polar
from ._range_doppler import range_doppler
from ._subaperture import subaperture
from ._time_frequency import rspwvd, spwvd, stft

__all__ = [
    "Formed",
    "backprojection",
    "estimate_rotation",
    "keystone",
    "modified_fourier",
    "polar",
    "range_doppler",
    "rspwvd",
    "spwvd",
    "stft",
    "subaperture",
]
