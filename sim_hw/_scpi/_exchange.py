"""An instrument's messages and replies, with the link faults, whatever the transport."""

import io
import logging
import math
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from .._faults import Faults
from ._device import Device, Reply
from ._syntax import Command, ScpiError, read_message

MAX_MESSAGE_BYTES = 1 << 30

_logger = logging.getLogger(__name__)


class Disconnect(Exception):
    """Raised to close the link at that point."""


class Outage(Disconnect):
    """Raised to reset every link to the instrument."""


class Stall(Exception):
    """Raised while a reply is being sent, to leave the link open but silent."""


class SharedState(Protocol):
    """The part of the rack that a server uses. It is locked while a message is executed."""

    faults: Faults
    transmitted: bool

    def __enter__(self) -> None: ...

    def __exit__(self, *_: object) -> None: ...


@dataclass(frozen=True)
class Response:
    chunks: Iterator[bytes | memoryview]  # may raise Disconnect or Stall
    due_s: float  # on the monotonic clock; nothing is sent before then


class Exchange:
    """One device as all its clients see it."""

    def __init__(self, device: Device, role: str, bench: SharedState) -> None:
        self.role, self.closing = role, threading.Event()
        self._device, self._bench, self._faults = device, bench, bench.faults
        self._will_be_late = bench.faults.late_reply == role
        self._will_drop = bench.faults.dropped_link == role
        self._down_until_s = -math.inf

    @property
    def down(self) -> bool:
        return time.monotonic() < self._down_until_s

    def respond(self, message: list[Command | ScpiError]) -> Response | None:
        """Execute a message, and return its response if it has one."""
        if self._will_drop and self._bench.transmitted:
            outage_s = math.inf if self._faults.for_good else self._faults.outage_s
            self._will_drop, self._down_until_s = False, time.monotonic() + outage_s
            raise Outage("an injected fault dropped every link")
        self._log(">", message)
        with self._bench:
            replies = self._device.execute(message)
        due_s = time.monotonic()
        if self._will_be_late and Command("*OPC?") in message:
            self._will_be_late = False
            due_s += self._faults.late_reply_s
        self._log("<", replies)
        return Response(self._framed(replies), due_s) if replies else None

    def respond_to_bytes(self, data: bytearray) -> Response | None:
        """Execute what came before an END, which is a terminator like LF."""
        stream, response = io.BytesIO(data + b"\n"), None
        while stream.tell() < len(data):
            try:
                message = read_message(stream)
            except EOFError:  # a block is shorter than its header says
                message = [ScpiError(-102)]
            if message:
                if response:
                    self.queue_error(-410)
                response = self.respond(message)
        return response

    def queue_error(self, code: int) -> None:
        with self._bench:
            self._device.queue_error(ScpiError(code))

    def status_byte(self) -> int:
        with self._bench:
            return self._device.status_byte()

    def wait_until(self, due_s: float) -> None:
        if (wait_s := due_s - time.monotonic()) > 0:
            self.closing.wait(wait_s)

    def _framed(self, replies: list[Reply]) -> Iterator[bytes | memoryview]:
        for count, reply in enumerate(replies, 1):
            text = isinstance(reply, str)
            yield from [reply.encode("latin-1")] if isinstance(reply, str) else reply
            if count < len(replies):
                yield b";"
            elif text or not self._faults.no_block_terminator:
                yield b"\n"

    def _log(self, direction: str, parts: list[Command | ScpiError] | list[Reply]) -> None:
        if parts and _logger.isEnabledFor(logging.DEBUG):
            _logger.debug("%s %s %.200a", self.role, direction, ";".join(map(_shown, parts)))


def _shown(part: Command | ScpiError | Reply) -> str:
    if isinstance(part, Command):
        values = (f"<{len(a)} bytes>" if isinstance(a, bytes) else a for a in part.arguments)
        return f"{part.header} {','.join(values)}".rstrip()
    return str(part) if isinstance(part, str | ScpiError) else "<block>"
