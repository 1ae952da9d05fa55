"""Bytes to and from a VISA resource."""

import functools
import socket
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from pyvisa.highlevel import VisaLibraryBase

_MAX_LINE_BYTES = 1 << 26
_TERMINATOR_WAIT_MS = 100


class Port(Protocol):
    """A byte stream. Methods raise `TimeoutError` on silence, and `OSError` on other failures."""

    def write(self, data: bytes) -> None: ...

    def read_line(self) -> bytes: ...

    def read_into(self, buffer: memoryview) -> None: ...

    def close(self) -> None: ...


def open_port(address: str, timeout_s: float) -> Port:
    import pyvisa

    try:
        manager = pyvisa.ResourceManager(_library())
        resource = manager.open_resource(address, open_timeout=max(round(1000 * timeout_s), 1))
    except Exception as error:  # pyvisa-py raises a plain Exception
        if getattr(error, "error_code", None) == pyvisa.constants.VI_ERROR_INV_RSRC_NAME:
            raise OSError("a VISA address looks like TCPIP::host::5025::SOCKET") from error
        raise OSError(str(error)) from error
    if connection := _socket_of(resource):
        return _SocketPort(resource, connection, timeout_s)
    return _VisaPort(resource, timeout_s)


@functools.cache
def _library() -> "VisaLibraryBase":
    """Return a vendor's VISA library if installed, else pyvisa-py. Cached: the search is slow."""
    import pyvisa

    return pyvisa.ResourceManager().visalib


def _socket_of(resource: Any) -> socket.socket | None:
    session = getattr(resource.visalib, "sessions", {}).get(resource.session)
    interface = getattr(session, "interface", None)
    return interface if isinstance(interface, socket.socket) else None


class _SocketPort:
    """The raw socket that pyvisa-py opened, used directly.

    pyvisa-py itself reads 4 kB at a time, busy-waits on a closed link, has no write timeout, and
    cannot switch Nagle's algorithm off.
    """

    def __init__(self, resource: Any, connection: socket.socket, timeout_s: float) -> None:
        self._resource, self._socket = resource, connection
        connection.settimeout(timeout_s)
        with suppress(OSError):  # a refused connection shows at the first write
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._incoming = connection.makefile("rb", 1 << 18)

    def write(self, data: bytes) -> None:
        self._socket.sendall(data)

    def read_line(self) -> bytes:
        if not (line := self._incoming.readline(_MAX_LINE_BYTES)).endswith(b"\n"):
            raise ConnectionError("it closed the link")
        return line

    def read_into(self, buffer: memoryview) -> None:
        if self._incoming.readinto(buffer) != len(buffer):
            raise ConnectionError("it closed the link")

    def close(self) -> None:
        self._incoming.close()
        self._resource.close()


class _VisaPort:
    """Any other resource: VXI-11, HiSLIP, GPIB or USB, and all that a vendor's VISA opens."""

    def __init__(self, resource: Any, timeout_s: float) -> None:
        self._resource, self._timeout_ms = resource, 1000 * timeout_s
        self._after_block = False

    def write(self, data: bytes) -> None:
        if self._after_block:
            # Read the block's terminator, if any: left unread, it causes "query interrupted".
            with suppress(TimeoutError):
                self._call("read_raw", termination="\n", timeout_ms=_TERMINATOR_WAIT_MS)
            self._after_block = False
        self._call("write_raw", data)

    def read_line(self) -> bytes:
        return self._call("read_raw", termination="\n")

    def read_into(self, buffer: memoryview) -> None:
        buffer[:] = self._call("read_bytes", len(buffer), 1 << 20)
        self._after_block = True

    def close(self) -> None:
        self._resource.close()

    def _call(
        self, method: str, *arguments: object, termination: str = "", timeout_ms: float = 0
    ) -> Any:
        from pyvisa.constants import StatusCode

        try:
            self._resource.timeout = timeout_ms or self._timeout_ms
            self._resource.read_termination = termination
            return getattr(self._resource, method)(*arguments)
        except Exception as error:  # each backend and protocol has its own exception classes
            silent = getattr(error, "error_code", None) == StatusCode.error_timeout
            raise (TimeoutError if silent else OSError)(str(error)) from error
