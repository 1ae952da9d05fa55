"""Base class of the SCPI drivers: commands, queries, the error queue and binary blocks."""

import re
from typing import ClassVar

from ._driver import Driver
from ._ports import Port, open_port
from ._roles import Identity, LinkError

_MAX_ERRORS = 40  # more than any queue holds


class ScpiDriver(Driver):
    family: ClassVar[str]  # the model's name in messages: "is not an E8267D"
    models: ClassVar[str]  # a regular expression for the model field of *IDN?
    greeting: ClassVar[tuple[str, ...]] = ()  # commands sent on connecting, to set the reply format
    error_query: ClassVar[str] = ":SYST:ERR?"

    _port: Port | None = None
    _reply_pending = False  # a reply has been asked for and not yet read to its end

    def connect(self) -> Identity:
        self._open()
        reply = self._query("*IDN?")
        fields = [field.strip() for field in reply.split(",", 3)]
        if len(fields) != 4:
            raise self._bad_reply(reply)
        identity = Identity(*fields)
        if not re.fullmatch(self.models, identity.model, re.IGNORECASE):
            self.close()
            raise self._error(
                f"is not {self.family}: it calls itself {identity.model!r}. "
                "Check the address and the driver's name."
            )
        self._log_link(f"is connected: {reply!a}")
        for command in self.greeting:
            self._send(command)
        return identity

    def _set(self, *commands: str) -> None:
        """Send each command, raise if it is refused, and wait until all have taken effect."""
        self._send("*CLS")
        for command in commands:
            self._send(command)
            self._check_errors(command)
        self._query("*OPC?")

    def _check_errors(self, command: str) -> None:
        if errors := self._read_errors():
            raise self._error(f"refused {command}: {'; '.join(errors)}.")

    def _read_errors(self) -> list[str]:
        errors: list[str] = []
        while len(errors) < _MAX_ERRORS:
            entry = self._query(self.error_query)
            if not self._parse_number(entry.partition(",")[0]):
                break
            errors.append(entry)
        return errors

    def _send(self, command: str, block: bytes | None = None) -> None:
        if self._port and self._reply_pending:
            self._open()  # reconnecting is the only way to discard a reply on a raw socket
        message = command.encode("ascii")
        if block is not None:
            size = str(len(block))
            message += f"#{len(size)}{size}".encode() + block
            command += f"<{size} bytes>"
        self._log(">", command)
        with self._guard_io():
            self._reply_pending = True
            self._link().write(message + b"\n")
            self._reply_pending = "?" in command

    def _query(self, query: str) -> str:
        self._send(query)
        with self._guard_io():
            # Skip empty lines: they are the terminators of earlier binary blocks.
            while not (reply := self._link().read_line().decode("latin-1").strip()):
                pass
        self._reply_pending = False
        self._log("<", reply)
        return reply

    def _number(self, query: str) -> float:
        return self._parse_number(self._query(query))

    def _read_block_header(self) -> int:
        """Read the header of an IEEE 488.2 definite-length block, and return its size in bytes.

        Any separator or terminator left over from the previous block is skipped.
        """
        with self._guard_io():
            while (mark := self._read_bytes(1)) in b"\r\n;":
                pass
            digits = self._read_bytes(1) if mark == b"#" else b""
            size = self._read_bytes(int(digits)) if digits.isdigit() else b""
        if not size.isdigit():
            raise self._bad_reply((mark + digits + size).decode("latin-1"))
        self._log("<", f"<{int(size)} bytes>")
        return int(size)

    def _read_into(self, buffer: memoryview) -> None:
        with self._guard_io():
            self._link().read_into(buffer)

    def _read_bytes(self, count: int) -> bytes:
        buffer = bytearray(count)
        self._link().read_into(memoryview(buffer))
        return bytes(buffer)

    def _open(self) -> None:
        self.close()
        with self._guard_open():
            self._port, self._reply_pending = open_port(self.address, self.timeout_s), False

    def _link(self) -> Port:
        if not self._port:
            raise self._error("is not connected.", LinkError)
        return self._port
