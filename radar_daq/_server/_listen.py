"""Running the HTTP server for a station."""

import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn

from .._base import RadarDaqError
from ._app import create_app
from ._guard import check_exposure
from ._station import Station

_SHUTDOWN_GRACE_S = 2  # how long downloads may go on after the server is told to end


@contextmanager
def serving(station: Station, host: str, port: int, token: str | None = None) -> Iterator[str]:
    """Enter the station and serve it from another thread. Yields the page's address."""
    check_exposure(host, token)
    with _listener(host, port) as listener, station:
        config = uvicorn.Config(
            create_app(station, host, token),
            log_level="warning",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=_SHUTDOWN_GRACE_S,
        )
        server = uvicorn.Server(config)
        name = f"[{host}]" if ":" in host else host
        url = f"http://{name}:{listener.getsockname()[1]}"
        thread = threading.Thread(target=server.run, args=([listener],), name="http")
        thread.start()
        try:
            while not server.started and thread.is_alive():
                time.sleep(0.01)
            yield url
        finally:
            try:
                station.jobs.close()
            finally:
                server.should_exit = True
                thread.join()


def _listener(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (")[0]
        raise RadarDaqError(
            f"Cannot listen on {host}, port {port}: {reason}. Give another --port or --host."
        ) from error
    # Connections inherit this. Without it, each reply's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
