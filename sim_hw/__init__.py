"""Servers that behave like the instruments on the wire, and the physics between them."""

from ._settings import Scene, Simulation

__all__ = ["Scene", "Simulation"]
