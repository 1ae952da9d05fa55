"""Bench instruments by role, with a driver for each model."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
import logging as _logging

from ._registry import driver
from ._roles import Awg, AwgSettings, Digitizer, DigitizerSettings, Generator, GeneratorSettings
from ._roles import Identity, Instrument, InstrumentError, LinkError, Positioner, Segments

__all__ = [
    "Awg",
    "AwgSettings",
    "Digitizer",
    "DigitizerSettings",
    "Generator",
    "GeneratorSettings",
    "Identity",
    "Instrument",
    "InstrumentError",
    "LinkError",
    "Positioner",
    "Segments",
    "driver",
]

_logging.getLogger(__name__).addHandler(_logging.NullHandler())
