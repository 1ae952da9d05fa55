"""SCPI over the core channel of VXI-11, which is ONC RPC on TCP.

A connection holds one link. There is no port mapper, and no locks, aborts or service requests.
"""

import socket
import struct
import time
from typing import BinaryIO

from ._exchange import Disconnect, Exchange, Response
from ._transport import Transport, extend, read_exactly

_CORE_PROGRAM = 0x0607AF
_CREATE_LINK, _WRITE, _READ, _READ_STB, _CLEAR, _DO_COMMAND, _DESTROY_LINK = (
    10, 11, 12, 13, 15, 22, 23
)  # fmt: skip
_NOT_SUPPORTED, _OUT_OF_RESOURCES, _IO_TIMEOUT = 8, 9, 15  # errors
_END_FLAG, _TERMINATOR_FLAG = 8, 128
_COUNT_REACHED, _TERMINATOR_SEEN, _END_SEEN = 1, 2, 4  # why a read ended
_MESSAGE_AVAILABLE = 16  # in the status byte
_LAST_FRAGMENT = 1 << 31
_MAX_DATA_BYTES = 1 << 20
_MAX_RECORD_BYTES = _MAX_DATA_BYTES + 1024


class Vxi11(Transport):
    address = "TCPIP::{host},{port}::inst0::INSTR"

    def serve(self, client: socket.socket, incoming: BinaryIO) -> None:
        link = _Link(self.exchange)
        while True:
            call = _Call(_read_record(incoming))
            xid, _, _, program, _, procedure = call.words(6)
            for _ in ("credentials", "verifier"):
                call.words(1)
                call.opaque()
            known = program == _CORE_PROGRAM
            reply = _words(xid, 1, 0, 0, 0, not known)  # accepted, with a null verifier
            if known and procedure:
                reply += link.call(procedure, call)
            client.sendall(_words(_LAST_FRAGMENT | len(reply)) + reply)


class _Call:
    """The XDR fields of a call, read in order."""

    def __init__(self, record: bytes) -> None:
        self._record, self._at = record, 0

    def words(self, count: int) -> tuple[int, ...]:
        return struct.unpack(f">{count}I", self._take(4 * count))

    def opaque(self) -> bytes:
        (size,) = self.words(1)
        return self._take(size)

    def _take(self, size: int) -> bytes:
        if len(data := self._record[self._at : self._at + size]) < size:
            raise Disconnect("the client sent an incomplete RPC call")
        self._at += size + -size % 4
        return data


class _Link:
    def __init__(self, exchange: Exchange) -> None:
        self._exchange, self._open = exchange, False
        self._clear()

    def call(self, procedure: int, call: _Call) -> bytes:
        """Run a procedure, and return its results. The first of them is an error code."""
        if procedure == _CREATE_LINK:
            taken, self._open = self._open, True
            return _words(_OUT_OF_RESOURCES * taken, 1, 0, _MAX_DATA_BYTES)
        if procedure == _WRITE:
            *_, flags = call.words(4)
            return self._write(call.opaque(), end=bool(flags & _END_FLAG))
        if procedure == _READ:
            _, count, timeout_ms, _, flags, character = call.words(6)
            terminator = character & 0xFF if flags & _TERMINATOR_FLAG else None
            return self._read(count, timeout_ms / 1000, terminator)
        if procedure == _READ_STB:
            return _words(0, self._exchange.status_byte() | _MESSAGE_AVAILABLE * self._unread)
        if procedure in (_CLEAR, _DESTROY_LINK):
            self._clear()
            self._open &= procedure == _CLEAR
            return _words(0)
        return _words(_NOT_SUPPORTED) + _words(0) * (procedure == _DO_COMMAND)

    @property
    def _unread(self) -> bool:
        return bool(self._response or self._output)

    def _clear(self) -> None:
        self._input, self._output = bytearray(), bytearray()
        self._response: Response | None = None  # what is still to come into the output

    def _write(self, data: bytes, *, end: bool) -> bytes:
        if self._unread:
            self._exchange.queue_error(-410)
            self._clear()
        extend(self._input, data)
        if end:
            message, self._input = self._input, bytearray()
            self._response = self._exchange.respond_to_bytes(message)
        return _words(0, len(data))

    def _read(self, count: int, timeout_s: float, terminator: int | None) -> bytes:
        deadline_s = time.monotonic() + timeout_s
        if not self._unread or (self._response and self._response.due_s > deadline_s):
            if not self._unread:
                self._exchange.queue_error(-420)
            self._exchange.wait_until(deadline_s)
            return _words(_IO_TIMEOUT, 0, 0)
        size, reason = min(count, _MAX_DATA_BYTES), 0
        self._fill(size + 1)  # one byte more shows whether this read is the last
        if terminator is not None and (at := self._output.find(terminator, 0, size)) >= 0:
            size, reason = at + 1, _TERMINATOR_SEEN
        data = self._output[:size]
        del self._output[:size]
        reason |= _COUNT_REACHED * (len(data) == count) | _END_SEEN * (not self._unread)
        return _words(0, reason, len(data)) + data + bytes(-len(data) % 4)

    def _fill(self, size: int) -> None:
        while self._response and len(self._output) < size:
            self._exchange.wait_until(self._response.due_s)
            if (chunk := next(self._response.chunks, None)) is None:
                self._response = None
            else:
                self._output += chunk


def _read_record(incoming: BinaryIO) -> bytes:
    record, mark = b"", 0
    while mark < _LAST_FRAGMENT:
        mark = int.from_bytes(read_exactly(incoming, 4))
        record += read_exactly(incoming, mark % _LAST_FRAGMENT, _MAX_RECORD_BYTES - len(record))
    return record


def _words(*values: int) -> bytes:
    return struct.pack(f">{len(values)}I", *values)
