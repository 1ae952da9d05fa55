"""Bench instruments by role, with a driver for each model."""

from ._registry import driver
from ._roles import (
    Awg,
    AwgSettings,
    Digitizer,
    DigitizerSettings,
    Generator,
    GeneratorSettings,
    Identity,
    Instrument,
    InstrumentError,
    LinkError,
    Positioner,
    Segments,
)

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
