"""What every driver here shares, whatever its link: the transcript and the wording of errors."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import ClassVar

from ._roles import Instrument, InstrumentError, LinkError

_LONGEST_QUOTE = 200


class Driver(Instrument):
    title: ClassVar[str]  # as in "The generator at ..."

    _last = ""  # the latest message sent

    def _note(self, direction: str, text: str) -> None:
        if direction == ">":
            self._last = text
        if self.transcript:
            self.transcript(f"{self.title} {direction} {_printable(text)}")

    def _error(self, what: str, kind: type[InstrumentError] = InstrumentError) -> InstrumentError:
        return kind(f"The {self.title} at {self.address} {what}")

    def _nonsense(self, reply: str) -> InstrumentError:
        """After such a reply no later one can be trusted, so the link is dropped."""
        self.close()
        return self._error(f"answered {self._last} with '{_printable(reply)}'.", LinkError)

    def _parse(self, reply: str) -> float:
        try:
            value = float(reply)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self._nonsense(reply)
        return value

    def _literal(self, value: float) -> str:
        """The only way into a command for a caller's value, so that text cannot get there."""
        if isinstance(value, str | bytes) or not math.isfinite(value):
            raise self._error(f"cannot be set to {value!r}.")
        return f"{value:.15g}"

    @contextmanager
    def _reaching(self) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError) as error:
            self.close()
            raise self._error(
                f"cannot be reached: {_cause(error)}. Check its address, its cable and its power.",
                LinkError,
            ) from error

    @contextmanager
    def _talking(self) -> Iterator[None]:
        """A failed link is dropped, so that a late reply is never taken for the next one."""
        try:
            yield
        except OSError as error:
            self.close()
            if isinstance(error, TimeoutError):
                what = f"did not answer {self._last} within {self.timeout_s:g} s"
            elif isinstance(error, ConnectionRefusedError):
                what = f"cannot be reached: {_cause(error)}"
            else:
                what = f"was cut off at {self._last}: {_cause(error)}"
            self._note("!", what)
            remedy = "Check its address, its cable and its power."
            raise self._error(f"{what}. {remedy}", LinkError) from error


def _cause(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).rstrip(". ")


def _printable(text: str) -> str:
    shown = text[:_LONGEST_QUOTE].encode("unicode_escape").decode()
    return shown if len(text) <= _LONGEST_QUOTE else f"{shown}... ({len(text)} characters)"
