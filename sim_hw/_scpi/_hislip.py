"""SCPI over HiSLIP 1.0 in synchronized mode. There are no locks, triggers or service requests."""

import itertools
import socket
import struct
from enum import IntEnum
from typing import BinaryIO, NamedTuple

from ._exchange import Disconnect, Exchange, Response, Stall
from ._transport import Transport, extend, read_exactly

_HEADER = struct.Struct(">2sBBIQ")
_VERSION = 0x0100
_MAX_PAYLOAD_BYTES = 1 << 20
_REPLY_DELIVERED = 1  # the control code's RMT bit
_UNRECOGNIZED_TYPE, _BAD_INITIALIZATION = 1, 3  # of an error, and of a fatal error


class _Type(IntEnum):
    INITIALIZE = 0
    INITIALIZE_RESPONSE = 1
    FATAL_ERROR = 2
    ERROR = 3
    DATA = 6
    DATA_END = 7
    DEVICE_CLEAR_COMPLETE = 8
    DEVICE_CLEAR_ACKNOWLEDGE = 9
    ASYNC_MAX_SIZE = 15
    ASYNC_MAX_SIZE_RESPONSE = 16
    ASYNC_INITIALIZE = 17
    ASYNC_INITIALIZE_RESPONSE = 18
    ASYNC_DEVICE_CLEAR = 19
    ASYNC_STATUS_QUERY = 21
    ASYNC_STATUS_RESPONSE = 22
    ASYNC_DEVICE_CLEAR_ACKNOWLEDGE = 23


class _Packet(NamedTuple):
    type: int
    control: int = 0
    parameter: int = 0
    payload: bytes | bytearray = b""

    def send(self, client: socket.socket) -> None:
        header = _HEADER.pack(b"HS", self.type, self.control, self.parameter, len(self.payload))
        client.sendall(header + self.payload)


class _Session:
    """What a client's two connections share."""

    payload_bytes = _MAX_PAYLOAD_BYTES - _HEADER.size  # the most that the client takes at once
    unread = False  # whether the client has yet to report the last reply as delivered


class Hislip(Transport):
    address = "TCPIP::{host}::hislip0,{port}::INSTR"

    def __init__(self, exchange: Exchange) -> None:
        super().__init__(exchange)
        self._sessions: dict[int, _Session] = {}
        self._numbers = itertools.count(1)

    def serve(self, client: socket.socket, incoming: BinaryIO) -> None:
        first = _receive(incoming)
        if first.type == _Type.INITIALIZE:
            number = next(self._numbers) & 0xFFFF
            self._sessions[number] = session = _Session()
            try:
                _Packet(_Type.INITIALIZE_RESPONSE, 0, _VERSION << 16 | number).send(client)
                self._serve_synchronous(client, incoming, session)
            finally:
                self._sessions.pop(number, None)
        elif first.type == _Type.ASYNC_INITIALIZE and (own := self._sessions.get(first.parameter)):
            _Packet(_Type.ASYNC_INITIALIZE_RESPONSE).send(client)
            while True:
                self._answer_asynchronous(_receive(incoming), own).send(client)
        else:
            _Packet(_Type.FATAL_ERROR, _BAD_INITIALIZATION).send(client)

    def _serve_synchronous(
        self, client: socket.socket, incoming: BinaryIO, session: _Session
    ) -> None:
        message = bytearray()
        while True:
            packet = _receive(incoming)
            if packet.type in (_Type.DATA, _Type.DATA_END):
                if session.unread and not packet.control & _REPLY_DELIVERED:
                    self.exchange.queue_error(-410)
                session.unread = False
                extend(message, packet.payload)
            elif packet.type == _Type.DEVICE_CLEAR_COMPLETE:
                message, session.unread = bytearray(), False
                _Packet(_Type.DEVICE_CLEAR_ACKNOWLEDGE).send(client)
            else:
                _Packet(_Type.ERROR, _UNRECOGNIZED_TYPE).send(client)
            if packet.type == _Type.DATA_END:
                response, message = self.exchange.respond_to_bytes(message), bytearray()
                if response:
                    session.unread = True
                    self.exchange.wait_until(response.due_s)
                    _send_response(client, response, packet.parameter, session.payload_bytes)

    def _answer_asynchronous(self, packet: _Packet, session: _Session) -> _Packet:
        if packet.type == _Type.ASYNC_MAX_SIZE:
            size = min(int.from_bytes(packet.payload), _MAX_PAYLOAD_BYTES)
            session.payload_bytes = max(size - _HEADER.size, 1)
            return _Packet(_Type.ASYNC_MAX_SIZE_RESPONSE, payload=_MAX_PAYLOAD_BYTES.to_bytes(8))
        if packet.type == _Type.ASYNC_STATUS_QUERY:
            if packet.control & _REPLY_DELIVERED:
                session.unread = False
            return _Packet(_Type.ASYNC_STATUS_RESPONSE, self.exchange.status_byte())
        if packet.type == _Type.ASYNC_DEVICE_CLEAR:
            return _Packet(_Type.ASYNC_DEVICE_CLEAR_ACKNOWLEDGE)
        return _Packet(_Type.ERROR, _UNRECOGNIZED_TYPE)


def _receive(incoming: BinaryIO) -> _Packet:
    prologue, kind, control, parameter, size = _HEADER.unpack(read_exactly(incoming, _HEADER.size))
    if prologue != b"HS":
        raise Disconnect("the client does not speak HiSLIP")
    return _Packet(kind, control, parameter, read_exactly(incoming, size, _MAX_PAYLOAD_BYTES))


def _send_response(client: socket.socket, response: Response, message_id: int, size: int) -> None:
    output = bytearray()
    try:
        for chunk in response.chunks:
            output += chunk
            while len(output) > size:
                _Packet(_Type.DATA, 0, message_id, output[:size]).send(client)
                del output[:size]
    except (Disconnect, Stall):
        _Packet(_Type.DATA, 0, message_id, output).send(client)
        raise
    _Packet(_Type.DATA_END, 0, message_id, output).send(client)
