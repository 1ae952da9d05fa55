"""The instrument's side of SCPI: syntax, parameter types, the command tree and transports."""

from ._device import Device, Reply, Setting, block_header
from ._exchange import Disconnect, Stall
from ._server import ScpiServer
from ._syntax import Argument, ScpiError
from ._values import Block, Boolean, Choice, Integer, Real, Text

__all__ = [
    "Argument",
    "Block",
    "Boolean",
    "Choice",
    "Device",
    "Disconnect",
    "Integer",
    "Real",
    "Reply",
    "ScpiError",
    "ScpiServer",
    "Setting",
    "Stall",
    "Text",
    "block_header",
]
