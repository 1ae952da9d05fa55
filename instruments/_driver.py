"""What all built-in drivers share, whatever their link: log, transcript and error messages."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, ClassVar

from ._roles import Instrument, InstrumentError, LinkError

_MAX_QUOTED_CHARS = 200
_REMEDY = "Check its address, its cable and its power."

_logger = logging.getLogger(__name__)


class Driver(Instrument):
    title: ClassVar[str]  # the role's name in messages: "The generator at ..."

    _port: Any = None  # the open link; each subclass has its own kind
    _last_command = ""  # quoted in error messages
    _link_state = ""  # as last logged

    def close(self) -> None:
        port, self._port = self._port, None
        if port:
            _logger.debug("The %s at %s is disconnected", self.title, self.address)
            with suppress(Exception):
                port.close()

    def _log(self, direction: str, text: str) -> None:
        if direction == ">":
            self._last_command = text
        if self.transcript or _logger.isEnabledFor(logging.DEBUG):
            line = f"{self.title} {direction} {_printable(text)}"
            _logger.debug("%s", line)
            if self.transcript:
                self.transcript(line)

    def _log_link(self, what: str) -> None:
        """A link that is polled says the same again and again, which only a debugger wants."""
        level, self._link_state = logging.DEBUG if what == self._link_state else logging.INFO, what
        _logger.log(level, "The %s at %s %s", self.title, self.address, what)

    def _error(self, what: str, kind: type[InstrumentError] = InstrumentError) -> InstrumentError:
        return kind(f"The {self.title} at {self.address} {what}")

    def _bad_reply(self, reply: str) -> InstrumentError:
        """Close the link, whose later replies may be out of step, and return the error."""
        what = f"answered {self._last_command} with '{_printable(reply)}'"
        self._log_link(what)
        self.close()
        return self._error(f"{what}.", LinkError)

    def _parse_number(self, reply: str) -> float:
        try:
            value = float(reply)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self._bad_reply(reply)
        return value

    def _literal(self, value: float) -> str:
        """Format a number for a command. Rejects text, so that a caller cannot inject commands."""
        if isinstance(value, str | bytes) or not math.isfinite(value):
            raise self._error(f"cannot be set to {value!r}.")
        return f"{value:.15g}"

    @contextmanager
    def _guard_open(self) -> Iterator[None]:
        """Turn a failure to open the link into a `LinkError`."""
        try:
            yield
        except (OSError, ValueError) as error:
            self.close()
            what = f"cannot be reached: {_cause(error)}"
            self._log_link(what)
            raise self._error(f"{what}. {_REMEDY}", LinkError) from error

    @contextmanager
    def _guard_io(self) -> Iterator[None]:
        """Turn an I/O failure into a `LinkError`, and close the link to discard a late reply."""
        try:
            yield
        except OSError as error:
            if isinstance(error, TimeoutError):
                what = f"did not answer {self._last_command} within {self.timeout_s:g} s"
            elif isinstance(error, ConnectionRefusedError):
                what = f"cannot be reached: {_cause(error)}"
            else:
                what = f"was cut off at {self._last_command}: {_cause(error)}"
            self._log_link(what)
            self.close()
            self._log("!", what)
            raise self._error(f"{what}. {_REMEDY}", LinkError) from error


def _cause(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).rstrip(". ")


def _printable(text: str) -> str:
    shown = text[:_MAX_QUOTED_CHARS].encode("unicode_escape").decode()
    return shown if len(text) <= _MAX_QUOTED_CHARS else f"{shown}... ({len(text)} characters)"
