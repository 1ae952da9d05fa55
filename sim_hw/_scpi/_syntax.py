"""From a stream of bytes to commands, by the rules of IEEE 488.2."""

import re
from dataclasses import dataclass
from typing import BinaryIO, TypeAlias

Argument: TypeAlias = str | bytes  # bytes are a binary block; a string keeps its quotes

MAX_LINE_BYTES = 1 << 24

_ERRORS = {
    -102: "Syntax error",
    -104: "Data type error",
    -108: "Parameter not allowed",
    -109: "Missing parameter",
    -113: "Undefined header",
    -114: "Header suffix out of range",
    -131: "Invalid suffix",
    -221: "Settings conflict",
    -222: "Data out of range",
    -223: "Too much data",
    -224: "Illegal parameter value",
    -230: "Data corrupt or stale",
    -350: "Queue overflow",
    -410: "Query INTERRUPTED",
    -420: "Query UNTERMINATED",
}
_HEADER = re.compile(rb"\s*(\*[A-Za-z]+|:?[A-Za-z]\w*(?::[A-Za-z]\w*)*)(\??)(?=[\s;]|$)\s*")
_BLOCK = re.compile(rb"\s*#([1-9])")
_PLAIN = re.compile(rb"""\s*((?:"[^"]*")+|(?:'[^']*')+|[^,;"'\s][^,;"']*)""")
_SEPARATOR = re.compile(rb"\s*([,;]|\Z)")


class ScpiError(Exception):
    """An entry for the error queue."""

    def __init__(self, code: int, detail: str = "") -> None:
        super().__init__(_ERRORS[code] + (f";{detail}" if detail else ""))
        self.code = code

    @property
    def is_command_error(self) -> bool:
        """Whether it is a command error (-1xx), after which the rest of a message is discarded."""
        return self.code > -200


@dataclass(frozen=True)
class Command:
    header: str  # from the root and in capitals: ":WAV:DATA?" or "*RST"
    arguments: tuple[Argument, ...] = ()


def read_message(stream: BinaryIO) -> list[Command | ScpiError]:
    """Parse the commands up to the next terminator. A syntax error becomes the last item.

    Raises EOFError if the stream ends first, so that an incomplete message is never executed.
    """
    scanner, path = _Scanner(stream), ""
    commands: list[Command | ScpiError] = []
    try:
        while not scanner.at_end():
            name, mark = (part.decode().upper() for part in scanner.expect(_HEADER).groups())
            if not name.startswith("*"):
                name = name if name.startswith(":") else f"{path}:{name}"
                path = name.rpartition(":")[0]
            commands.append(Command(name + mark, scanner.arguments()))
    except ScpiError as error:
        commands.append(error)
    return commands


class _Scanner:
    _line: bytes
    _at: int

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._next_line()

    def at_end(self) -> bool:
        ahead = _SEPARATOR.match(self._line, self._at)
        return bool(ahead and not ahead[1])

    def expect(self, pattern: re.Pattern[bytes]) -> re.Match[bytes]:
        if not (found := self._take(pattern)):
            raise ScpiError(-102)
        return found

    def arguments(self) -> tuple[Argument, ...]:
        if ahead := self._take(_SEPARATOR):
            if ahead[1] == b",":
                raise ScpiError(-102)
            return ()
        found = [self._argument()]
        while self.expect(_SEPARATOR)[1] == b",":
            found.append(self._argument())
        return tuple(found)

    def _argument(self) -> Argument:
        if not (block := self._take(_BLOCK)):
            return self.expect(_PLAIN)[1].decode("latin-1").rstrip()
        start = self._at + int(block[1])
        if not (digits := self._line[self._at : start]).isdigit():
            raise ScpiError(-102)
        self._at = start + int(digits)
        data = self._line[start : self._at]
        if self._at >= len(self._line):  # the LF that ended the line was data within the block
            data += self._stream.read(self._at - len(self._line))
            self._next_line()
        return data

    def _take(self, pattern: re.Pattern[bytes]) -> re.Match[bytes] | None:
        if found := pattern.match(self._line, self._at):
            self._at = found.end()
        return found

    def _next_line(self) -> None:
        self._line, self._at = self._stream.readline(MAX_LINE_BYTES), 0
        if not self._line.endswith(b"\n") and len(self._line) < MAX_LINE_BYTES:
            raise EOFError
