"""A serial line to a simulated instrument: a pty, or a socket where the system has none."""

import os
import select
import socket
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

from ._listener import HOST, Listener
from ._rack import Rack

_MAX_COMMAND_CHARS = 80
_SLOW_BYTE_S = 0.002


class SerialDevice(Protocol):
    stale_reply: str  # the end of a reply that the previous client left unread

    def execute(self, command: str) -> str:
        """Execute a command line, given without its CR, and return the whole reply."""


class Line(ABC):
    address: str

    def __init__(self, device: SerialDevice, rack: Rack) -> None:
        self._device, self._rack = device, rack
        self._backlog = device.stale_reply if rack.faults.slow_serial else ""

    @abstractmethod
    def close(self) -> None: ...

    def _serve_lines(self, receive: Callable[[], bytes], send: Callable[[bytes], object]) -> None:
        unfinished = ""
        while data := receive():
            *commands, unfinished = (unfinished + data.decode("latin-1")).split("\r")
            unfinished = unfinished[:_MAX_COMMAND_CHARS]
            for command in commands:
                with self._rack:
                    reply = (self._backlog + self._device.execute(command)).encode("latin-1")
                    self._backlog = ""
                if not self._rack.faults.slow_serial:
                    send(reply)
                    continue
                for byte in reply:
                    time.sleep(_SLOW_BYTE_S)
                    send(bytes([byte]))


class SocketLine(Line):
    def __init__(self, device: SerialDevice, rack: Rack) -> None:
        super().__init__(device, rack)
        self._listener = Listener(self._serve)
        self.address = f"socket://{HOST}:{self._listener.port}"

    def close(self) -> None:
        self._listener.close()

    def _serve(self, client: socket.socket) -> None:
        self._serve_lines(lambda: client.recv(4096), client.sendall)


if sys.platform != "win32":
    import tty

    class _PtyLine(Line):
        def __init__(self, device: SerialDevice, rack: Rack) -> None:
            super().__init__(device, rack)
            # Keeping the client's end open too stops the pty from hanging up between clients.
            self._server_fd, self._client_fd = os.openpty()
            tty.setraw(self._client_fd)
            os.set_blocking(self._server_fd, False)
            self.address = os.ttyname(self._client_fd)
            self._closing = threading.Event()
            self._thread = threading.Thread(
                target=self._serve_lines, args=(self._receive, self._send), daemon=True
            )
            self._thread.start()

        def close(self) -> None:
            self._closing.set()
            self._thread.join()
            os.close(self._server_fd)
            os.close(self._client_fd)

        def _receive(self) -> bytes:
            while not self._closing.is_set():
                if select.select([self._server_fd], [], [], 0.05)[0]:
                    with suppress(BlockingIOError):  # a client has flushed it meanwhile
                        return os.read(self._server_fd, 4096)
            return b""

        def _send(self, data: bytes) -> None:
            with suppress(BlockingIOError):  # as on a wire, what nobody reads is lost
                os.write(self._server_fd, data)


def open_line(device: SerialDevice, rack: Rack) -> Line:
    if sys.platform != "win32":
        with suppress(OSError):  # some containers have no ptys
            return _PtyLine(device, rack)
    return SocketLine(device, rack)
