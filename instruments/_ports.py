"""Bytes to and from a VISA resource."""

import functools
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, Protocol, Self

if TYPE_CHECKING:
    from pyvisa.highlevel import VisaLibraryBase

_MAX_LINE_BYTES = 1 << 26
_CHUNK_BYTES, _TEXT_CHUNK_BYTES = 1 << 20, 20_480
_TERMINATOR_WAIT_S = 0.1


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
        raise OSError(_reason(error)) from error
    if connection := _socket_of(resource):
        return _SocketPort(resource, connection, timeout_s)
    return _VisaPort(resource, timeout_s)


@functools.cache
def _library() -> "VisaLibraryBase":
    """Return a vendor's VISA library if installed, else pyvisa-py. Cached: the search is slow."""
    import pyvisa

    return pyvisa.ResourceManager().visalib


def _reason(error: BaseException) -> str:
    """The system's own words, where pyvisa-py has wrapped them in a VISA error."""
    wrapper = error.__context__
    cause = wrapper.__cause__ if wrapper and type(wrapper).__name__ == "OpenError" else error
    return getattr(cause, "strerror", None) or str(error)


def _session_of(resource: Any) -> Any:
    """pyvisa-py's own object for a resource, or None with a vendor's VISA."""
    return getattr(resource.visalib, "sessions", {}).get(resource.session)


def _socket_of(resource: Any) -> socket.socket | None:
    interface = getattr(_session_of(resource), "interface", None)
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
    """Any other resource: VXI-11, HiSLIP, GPIB or USB, and all that a vendor's VISA opens.

    It has its own read loops. With pyvisa-py, pyvisa's never end after a short HiSLIP reply, and
    miss the end of a VXI-11 reply that fills their last chunk exactly.
    """

    def __init__(self, resource: Any, timeout_s: float) -> None:
        self._resource, self._timeout_s = resource, timeout_s
        self._after_block = self._in_doubt = False
        session = _session_of(resource)
        # pyvisa-py's VXI-11 timeout runs out early in a read that takes several calls.
        self._chunk_bytes = min(getattr(session, "max_recv_size", _CHUNK_BYTES), _CHUNK_BYTES)
        self._rpc_socket = _RpcSocket.replace_in(getattr(session, "interface", None), timeout_s)

    def write(self, data: bytes) -> None:
        if self._after_block:
            # Read the block's terminator, if any: left unread, it causes "query interrupted".
            with suppress(TimeoutError), self._operation(_TERMINATOR_WAIT_S, "\n"):
                self._resource.visalib.read(self._resource.session, _TEXT_CHUNK_BYTES)
            self._after_block = False
        with self._operation(self._timeout_s):
            self._resource.write_raw(data)

    def read_line(self) -> bytes:
        from pyvisa.constants import StatusCode

        line, more = bytearray(), True
        with self._operation(self._timeout_s, "\n"):
            while more and not line.endswith(b"\n"):
                if len(line) == _MAX_LINE_BYTES:
                    raise ConnectionError(f"its reply has over {_MAX_LINE_BYTES} bytes")
                chunk, status = self._read(min(_TEXT_CHUNK_BYTES, _MAX_LINE_BYTES - len(line)))
                line += chunk
                more = status == StatusCode.success_max_count_read
        return bytes(line)

    def read_into(self, buffer: memoryview) -> None:
        with self._operation(self._timeout_s):
            while buffer:
                chunk, _ = self._read(len(buffer))
                buffer[: len(chunk)] = chunk
                buffer = buffer[len(chunk) :]
        self._after_block = True

    def close(self) -> None:
        if self._rpc_socket and self._in_doubt:
            with suppress(OSError):  # or closing would wait for a silent instrument to agree
                self._rpc_socket.shutdown(socket.SHUT_RDWR)
        self._resource.close()

    def _read(self, count: int) -> tuple[bytes, int]:
        resource = self._resource
        chunk, status = resource.visalib.read(resource.session, min(count, self._chunk_bytes))
        if not chunk:
            raise ConnectionError("its reply ended early")
        return chunk, status

    @contextmanager
    def _operation(self, timeout_s: float, termination: str = "") -> Iterator[None]:
        from pyvisa.constants import StatusCode

        self._in_doubt, deadline_s = True, time.monotonic() + timeout_s
        try:
            self._resource.timeout = max(1000 * timeout_s, 1)
            self._resource.read_termination = termination
            with self._resource.ignore_warning(
                StatusCode.success_max_count_read, StatusCode.success_device_not_present
            ):
                yield
        except Exception as error:  # each backend and protocol has its own exception classes
            code = getattr(error, "error_code", None)
            # pyvisa-py reports a VXI-11 call that gets no answer at all as some other error.
            overdue = not isinstance(error, ConnectionError) and time.monotonic() > deadline_s
            silent = code == StatusCode.error_timeout or overdue
            raise (TimeoutError if silent else OSError)(_reason(error)) from error
        self._in_doubt = False


class _RpcSocket(socket.socket):
    """A socket for pyvisa-py's VXI-11 client, which busy-waits on a closed link until timeout."""

    @classmethod
    def replace_in(cls, client: Any, timeout_s: float) -> Self | None:
        if not (hasattr(client, "create_link") and isinstance(client.sock, socket.socket)):
            return None
        client.sock = connection = cls(fileno=client.sock.detach())
        connection.settimeout(timeout_s)  # its writes have no timeout of their own
        return connection

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        if not (data := super().recv(size, flags)) and size:
            raise ConnectionError("it closed the link")
        return data
