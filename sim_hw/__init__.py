"""Servers that behave like the instruments on the wire, and the physics between them."""

import logging as _logging

from ._bench import SimulatedBench
from ._faults import Faults
from ._settings import Scene, Simulation

__all__ = ["Faults", "Scene", "SimulatedBench", "Simulation"]

_logging.getLogger(__name__).addHandler(_logging.NullHandler())
