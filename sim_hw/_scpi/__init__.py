"""SCPI as an instrument hears it: syntax, parameters, the command tree and the raw socket."""

from ._device import Device, Reply, Setting, block_header
from ._server import HangUp, ScpiServer, Stall
from ._syntax import ScpiError
from ._values import Block, Choice, Integer, Real, Switch, Text

__all__ = [
    "Block",
    "Choice",
    "Device",
    "HangUp",
    "Integer",
    "Real",
    "Reply",
    "ScpiError",
    "ScpiServer",
    "Setting",
    "Stall",
    "Switch",
    "Text",
    "block_header",
]
