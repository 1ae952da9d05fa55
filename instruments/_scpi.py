"""The conversation with a SCPI instrument."""

import re
from contextlib import suppress
from typing import ClassVar

from ._driver import Driver
from ._ports import Port, open_port
from ._roles import Identity, LinkError

_MOST_ERRORS = 40  # more than any queue holds


class ScpiDriver(Driver):
    family: ClassVar[str]  # as in "is not an E8267D"
    models: ClassVar[str]  # a regular expression for the model field of *IDN?
    greeting: ClassVar[tuple[str, ...]] = ()  # sent on connecting, to fix the form of replies
    error_query: ClassVar[str] = ":SYST:ERR?"

    _port: Port | None = None
    _owed = False  # a reply has been asked for and not yet read to its end

    def connect(self) -> Identity:
        self._open()
        reply = self._ask("*IDN?")
        fields = [field.strip() for field in reply.split(",", 3)]
        if len(fields) != 4:
            raise self._nonsense(reply)
        identity = Identity(*fields)
        if not re.fullmatch(self.models, identity.model, re.IGNORECASE):
            self.close()
            raise self._error(
                f"is not {self.family}: it calls itself {identity.model!r}. "
                "Check the address and the driver's name."
            )
        for command in self.greeting:
            self._send(command)
        return identity

    def close(self) -> None:
        port, self._port = self._port, None
        if port:
            with suppress(Exception):
                port.close()

    def _set(self, *commands: str) -> None:
        """Send each command, raise if it is refused, and wait until all have taken effect."""
        self._send("*CLS")
        for command in commands:
            self._send(command)
            self._check(command)
        self._ask("*OPC?")

    def _check(self, command: str) -> None:
        if errors := self._errors():
            raise self._error(f"refused {command}: {'; '.join(errors)}.")

    def _errors(self) -> list[str]:
        errors: list[str] = []
        while len(errors) < _MOST_ERRORS:
            entry = self._ask(self.error_query)
            if not self._parse(entry.partition(",")[0]):
                break
            errors.append(entry)
        return errors

    def _send(self, command: str, block: bytes | None = None) -> None:
        if self._port and self._owed:
            self._open()  # a raw socket has no other way to be rid of an abandoned reply
        message = command.encode("ascii")
        if block is not None:
            size = str(len(block))
            message += f"#{len(size)}{size}".encode() + block
            command += f"<{size} bytes>"
        self._note(">", command)
        with self._talking():
            self._owed = True
            self._link().write(message + b"\n")
            self._owed = "?" in command

    def _ask(self, query: str) -> str:
        self._send(query)
        with self._talking():
            # An empty line is the terminator of an earlier block.
            while not (reply := self._link().read_line().decode("latin-1").strip()):
                pass
        self._owed = False
        self._note("<", reply)
        return reply

    def _number(self, query: str) -> float:
        return self._parse(self._ask(query))

    def _block_size(self) -> int:
        """Read up to the data of a counted block, past the end of any block before it."""
        with self._talking():
            while (mark := self._bytes(1)) in b"\r\n;":
                pass
            digits = self._bytes(1) if mark == b"#" else b""
            size = self._bytes(int(digits)) if digits.isdigit() else b""
        if not size.isdigit():
            raise self._nonsense((mark + digits + size).decode("latin-1"))
        self._note("<", f"<{int(size)} bytes>")
        return int(size)

    def _read_into(self, buffer: memoryview) -> None:
        with self._talking():
            self._link().read_into(buffer)

    def _bytes(self, count: int) -> bytes:
        buffer = bytearray(count)
        self._link().read_into(memoryview(buffer))
        return bytes(buffer)

    def _open(self) -> None:
        self.close()
        with self._reaching():
            self._port, self._owed = open_port(self.address, self.timeout_s), False

    def _link(self) -> Port:
        if not self._port:
            raise self._error("is not connected.", LinkError)
        return self._port
