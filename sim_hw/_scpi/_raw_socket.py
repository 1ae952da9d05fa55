"""SCPI on a raw socket, where only LF ends a message."""

import socket
import sys
from typing import BinaryIO

from ._syntax import read_message
from ._transport import Transport


class RawSocket(Transport):
    address = "TCPIP::{host}::{port}::SOCKET"

    def serve(self, client: socket.socket, incoming: BinaryIO) -> None:
        with client.makefile("wb", 1 << 16) as outgoing:
            while True:
                message = read_message(incoming)
                _acknowledge(client)
                if response := self.exchange.respond(message):
                    self.exchange.wait_until(response.due_s)
                    outgoing.writelines(response.chunks)
                    outgoing.flush()


def _acknowledge(client: socket.socket) -> None:
    """Send the TCP ACK at once: a client using Nagle's algorithm waits for it to send more."""
    if sys.platform == "linux":
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
