"""A command tree with its settings, its error queue and the commands common to all instruments."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias, TypeVar

from ._syntax import Argument, Command, ScpiError
from ._values import Integer, Kind, OutOfRange, Real, bare_word, spellings

T = TypeVar("T")

# Text, or a binary block in chunks that are computed only as they are sent.
Reply: TypeAlias = str | Iterable[bytes | memoryview]
_Handler: TypeAlias = Callable[..., Reply | None]

QUEUE_DEPTH = 30


def block_header(size: int) -> bytes:
    return f"#{len(str(size))}{size}".encode()


class Setting(Generic[T]):
    """A value with a command and a query. It is kept per channel if its header has a suffix."""

    def __init__(self, default: T) -> None:
        self.default = default
        self.changed: dict[int, T] = {}

    def __getitem__(self, channel: int) -> T:
        return self.changed.get(channel, self.default)

    def __setitem__(self, channel: int, value: T) -> None:
        self.changed[channel] = value

    @property
    def value(self) -> T:
        return self[1]

    @value.setter
    def value(self, value: T) -> None:
        self[1] = value


@dataclass(frozen=True)
class _Node:
    pattern: re.Pattern[str]
    run: _Handler  # called with the header's channel suffixes and the arguments


class Device:
    """A SCPI instrument, to which a subclass adds its commands.

    Headers are written as in a manual: `[:SOURce]:FREQuency[:CW|:FIXed]`, `:OUTPut#?`. Square
    brackets are optional, round brackets hold required alternatives, and `#` is a channel suffix.
    """

    channels = 1
    clamps = False  # whether an out-of-range value is clamped as well as reported

    def __init__(self, identity: str, options: str = "0") -> None:
        self.identity = identity
        self.errors: deque[ScpiError] = deque()
        self.headers = Setting(False)  # whether a reply repeats its query's header
        self._events = 128  # the standard event status register, with its power-on bit set
        self._nodes: list[_Node] = []
        self._found: dict[str, tuple[_Node, tuple[int, ...]]] = {}
        self._settings: list[Setting[Any]] = []
        self.on("*IDN?", lambda: self.identity)
        self.on("*OPT?", lambda: options)
        self.on("*RST", self.reset)
        self.on("*CLS", self._clear_status)
        self.on("*WAI", self.wait_complete)
        self.on("*OPC", self._flag_complete)
        self.on("*OPC?", self._report_complete)
        self.on("*ESR?", self._read_events)
        self.on("*STB?", lambda: str(self.status_byte()))
        self.on("*TST?", lambda: "0")
        self.setting("*ESE", Integer(0, 255), 0)
        self.setting("*SRE", Integer(0, 255), 0)

    def on(self, header: str, handler: _Handler, *kinds: Kind[Any], optional: int = 0) -> None:
        """Add a command. The last `optional` of its parameters may be left out."""

        def run(channel: tuple[int, ...], arguments: Sequence[Argument]) -> Reply | None:
            _check_count(arguments, len(kinds) - optional, len(kinds))
            values = (kind.parse(each) for kind, each in zip(kinds, arguments, strict=False))
            return handler(*channel, *values)

        self._nodes.append(_Node(_compile(header), run))

    def setting(
        self, header: str, kind: Kind[T], default: T, accept: Callable[[T], T] | None = None
    ) -> Setting[T]:
        """Add a command and its query. `accept` may round a value, or refuse it."""
        setting = Setting(default)

        def write(channel: tuple[int, ...], arguments: Sequence[Argument]) -> None:
            _check_count(arguments, 1, 1)
            value: Any = default
            try:
                if not (isinstance(kind, Real) and bare_word(arguments[0]) in spellings("DEFault")):
                    value = kind.parse(arguments[0])
            except OutOfRange as error:
                if not self.clamps:
                    raise
                self.queue_error(error)
                value = error.nearest
            setting[max(channel, default=1)] = accept(value) if accept else value

        def read(channel: tuple[int, ...], limit: Sequence[Argument]) -> str:
            _check_count(limit, 0, isinstance(kind, Real | Integer))
            return kind.format(kind.parse(limit[0]) if limit else setting[max(channel, default=1)])

        self._nodes += [_Node(_compile(header), write), _Node(_compile(header + "?"), read)]
        self._settings.append(setting)
        return setting

    def derived(
        self, header: str, kind: Kind[T], read: Callable[..., T], write: Callable[..., None]
    ) -> None:
        """Add a command and its query for a value that is computed from other settings."""
        self.on(header, write, kind)
        self.on(f"{header}?", lambda *channel: kind.format(read(*channel)))

    def execute(self, message: Iterable[Command | ScpiError]) -> list[Reply]:
        """Execute one message, and return its replies. A query that fails gets no reply."""
        replies: list[Reply] = []
        for command in message:
            try:
                if isinstance(command, ScpiError):
                    raise command
                node, channel = self._find(command.header)
                reply = node.run(channel, command.arguments)
            except ScpiError as error:
                self.queue_error(error)
                if error.is_command_error:
                    break
            else:
                if self.headers.value and isinstance(reply, str) and command.header[0] == ":":
                    reply = f"{command.header[:-1]} {reply}"
                if reply is not None:
                    replies.append(reply)
        self.apply_settings()
        return replies

    def queue_error(self, error: ScpiError) -> None:
        self._events |= 32 if error.is_command_error else 4 if error.code <= -400 else 16
        if len(self.errors) < QUEUE_DEPTH:
            overflows = len(self.errors) == QUEUE_DEPTH - 1
            self.errors.append(ScpiError(-350) if overflows else error.with_traceback(None))

    def next_error(self) -> str:
        if not self.errors:
            return '+0,"No error"'
        error = self.errors.popleft()
        return f'{error.code},"{error}"'

    def status_byte(self) -> int:
        return 4 * bool(self.errors)

    def reset(self) -> None:
        for setting in self._settings:
            setting.changed.clear()

    def apply_settings(self) -> None:
        """Called after each message, to check coupled settings and update the outputs."""

    def wait_complete(self) -> None:
        """Block until pending operations are complete, for `*WAI` and `*OPC`."""

    def _find(self, header: str) -> tuple[_Node, tuple[int, ...]]:
        if header not in self._found:
            node = next((each for each in self._nodes if each.pattern.fullmatch(header)), None)
            if not (node and (match := node.pattern.fullmatch(header))):
                raise ScpiError(-113)
            channel = tuple(int(digits or 1) for digits in match.groups())
            if not all(1 <= number <= self.channels for number in channel):
                raise ScpiError(-114)
            self._found[header] = node, channel
        return self._found[header]

    def _clear_status(self) -> None:
        self.errors.clear()
        self._events = 0

    def _flag_complete(self) -> None:
        self.wait_complete()
        self._events |= 1

    def _report_complete(self) -> str:
        self.wait_complete()
        return "1"

    def _read_events(self) -> str:
        events, self._events = self._events, 0
        return str(events)


def _check_count(arguments: Sequence[Argument], minimum: int, maximum: int) -> None:
    if not minimum <= len(arguments) <= maximum:
        raise ScpiError(-109 if len(arguments) < minimum else -108)


def _compile(header: str) -> re.Pattern[str]:
    marks = {"(": "(?:", "[": "(?:", "]": ")?", "#": r"(\d{0,9})", "?": r"\?", "*": r"\*"}

    def translate(token: re.Match[str]) -> str:
        return marks.get(token[0]) or f"(?:{'|'.join(spellings(token[0]))})"

    return re.compile(re.sub(r"\w+|[][(#?*]", translate, header))
