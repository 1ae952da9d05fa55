"""A TCP port on loopback, with a thread for each client."""

import logging
import socket
import struct
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

HOST = "127.0.0.1"

_NO_LINGER = struct.pack("hh" if sys.platform == "win32" else "ii", 1, 0)

_logger = logging.getLogger(__name__)


def reset_on_close(client: socket.socket) -> None:
    client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _NO_LINGER)


class Listener:
    """Calls `serve` with each client's socket, from construction until `close`."""

    def __init__(self, serve: Callable[[socket.socket], None]) -> None:
        self._closing = threading.Event()
        self._serve = serve
        self._socket = socket.create_server((HOST, 0))
        self.port: int = self._socket.getsockname()[1]
        self._clients: dict[socket.socket, threading.Thread] = {}
        self._acceptor = threading.Thread(target=self._accept, name="simulated port", daemon=True)
        self._acceptor.start()

    def reset_links(self) -> None:
        for client in list(self._clients):
            with suppress(OSError):
                reset_on_close(client)
                client.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self._closing.set()
        # On some systems closing a socket does not interrupt accept(), so connect to wake it.
        with socket.create_connection((HOST, self.port)):
            self._acceptor.join()
        self._socket.close()
        self.reset_links()
        for thread in list(self._clients.values()):
            thread.join()

    def _accept(self) -> None:
        while not self._closing.is_set():
            with suppress(ConnectionError):
                client, _ = self._socket.accept()
                thread = threading.Thread(target=self._serve_client, args=(client,), daemon=True)
                self._clients[client] = thread
                thread.start()

    def _serve_client(self, client: socket.socket) -> None:
        if not self._closing.is_set():
            _logger.debug("A client connects to port %d", self.port)
        try:
            with client, suppress(OSError, EOFError):
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._serve(client)
        finally:
            del self._clients[client]
