"""From the instruments' state to the volts at the digitizer's input."""

from ._world import World

__all__ = ["World"]
