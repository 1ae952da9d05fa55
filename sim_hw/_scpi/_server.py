"""An instrument's raw SCPI socket, with the link faults."""

import math
import socket
import sys
import time
from collections.abc import Iterator
from typing import Protocol

from .._faults import Faults
from .._listener import HOST, Listener
from ._device import Device, Reply
from ._syntax import Command, ScpiError, read_message


class Disconnect(Exception):
    """Raised while a reply is being sent, to close the link at that point."""


class Stall(Exception):
    """Raised while a reply is being sent, to leave the link open but silent."""


class SharedState(Protocol):
    """The part of the rack that a server uses. It is locked while a message is executed."""

    faults: Faults
    transmitted: bool

    def __enter__(self) -> None: ...

    def __exit__(self, *_: object) -> None: ...


class ScpiServer:
    """Serves one device to any number of clients. Its state persists between connections."""

    def __init__(self, device: Device, role: str, bench: SharedState) -> None:
        self._device, self._bench, self._faults = device, bench, bench.faults
        self._will_be_late = bench.faults.late_reply == role
        self._will_drop = bench.faults.dropped_link == role
        self._down_until_s = -math.inf
        self._listener = Listener(self._serve)
        self.address = f"TCPIP::{HOST}::{self._listener.port}::SOCKET"

    def close(self) -> None:
        self._listener.close()

    def _serve(self, client: socket.socket) -> None:
        with client.makefile("rb") as incoming, client.makefile("wb", 1 << 16) as outgoing:
            while time.monotonic() >= self._down_until_s:
                message = read_message(incoming)
                if self._will_drop and self._bench.transmitted:
                    return self._drop()
                _acknowledge(client)
                with self._bench:
                    replies = self._device.execute(message)
                self._delay_reply(message)
                try:
                    outgoing.writelines(self._framed(replies))
                except Disconnect:
                    return None
                except Stall:
                    outgoing.flush()
                    while incoming.read(1):
                        pass
                outgoing.flush()
        return None

    def _framed(self, replies: list[Reply]) -> Iterator[bytes | memoryview]:
        for count, reply in enumerate(replies, 1):
            text = isinstance(reply, str)
            yield from [reply.encode("latin-1")] if isinstance(reply, str) else reply
            if count < len(replies):
                yield b";"
            elif text or not self._faults.no_block_terminator:
                yield b"\n"

    def _delay_reply(self, message: list[Command | ScpiError]) -> None:
        if self._will_be_late and Command("*OPC?") in message:
            self._will_be_late = False
            self._listener.closing.wait(self._faults.late_reply_s)

    def _drop(self) -> None:
        outage_s = math.inf if self._faults.for_good else self._faults.outage_s
        self._will_drop, self._down_until_s = False, time.monotonic() + outage_s
        self._listener.reset_links()


def _acknowledge(client: socket.socket) -> None:
    """Send the TCP ACK at once: a client using Nagle's algorithm waits for it to send more."""
    if sys.platform == "linux":
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
