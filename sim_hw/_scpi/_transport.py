"""What the ways of carrying SCPI over TCP have in common."""

import socket
from abc import ABC, abstractmethod
from typing import BinaryIO, ClassVar

from ._exchange import MAX_MESSAGE_BYTES, Disconnect, Exchange


class Transport(ABC):
    address: ClassVar[str]  # the VISA address, with {host} and {port} to fill in

    def __init__(self, exchange: Exchange) -> None:
        self.exchange = exchange

    @abstractmethod
    def serve(self, client: socket.socket, incoming: BinaryIO) -> None:
        """Serve one connection. Raises EOFError when the client closes it."""


def read_exactly(incoming: BinaryIO, count: int, limit: int = MAX_MESSAGE_BYTES) -> bytes:
    if count > limit:
        raise Disconnect(f"the client announced {count} bytes, where {limit} are allowed")
    if len(data := incoming.read(count)) < count:
        raise EOFError
    return data


def extend(message: bytearray, piece: bytes | bytearray) -> None:
    if len(message) + len(piece) > MAX_MESSAGE_BYTES:
        raise Disconnect(f"the client sent a message of over {MAX_MESSAGE_BYTES} bytes")
    message += piece
