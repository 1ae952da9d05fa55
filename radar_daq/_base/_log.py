"""The record of the day. The packages are silent unless a handler is added, as it is here."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ._errors import RadarDaqError
from ._events import escape_controls

_LOGGERS = [logging.getLogger(name) for name in ("radar_daq", "instruments", "sim_hw")]
_LOGGERS[0].addHandler(logging.NullHandler())
_OWN_LEVELS: dict[logging.Logger, int] = {}  # as they were before the first of these handlers
_HANDLERS: list[logging.Handler] = []


class _Lines(logging.Formatter):
    """One line a message, in UTC. Text from a user or an instrument cannot forge another line."""

    def formatMessage(self, record: logging.LogRecord) -> str:
        when = time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(record.created))
        text = escape_controls(record.message, keep="")
        return f"{when}.{record.msecs:03.0f}Z {record.levelname} {text}"


class _LogFile(logging.FileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk must not bury the capture's own message under tracebacks."""


@contextmanager
def logged_by(handler: logging.Handler, level: int = logging.INFO) -> Iterator[None]:
    """Within the block, give the handler all three packages' messages of this level or higher."""
    handler.setLevel(level)
    handler.setFormatter(_Lines())
    if not _HANDLERS:
        _OWN_LEVELS.update({logger: logger.level for logger in _LOGGERS})
    _HANDLERS.append(handler)
    for logger in _LOGGERS:
        logger.addHandler(handler)
        logger.setLevel(min(level, logger.getEffectiveLevel()))
    try:
        yield
    finally:
        _HANDLERS.remove(handler)
        for logger in _LOGGERS:
            logger.removeHandler(handler)
            if not _HANDLERS:
                logger.setLevel(_OWN_LEVELS[logger])


@contextmanager
def logged_in(path: Path, level: int = logging.INFO) -> Iterator[None]:
    """Within the block, append the log to this file."""
    try:
        handler = _LogFile(path, encoding="utf-8")
    except OSError as error:
        raise RadarDaqError(f"Cannot keep a log in {path}: {error.strerror}.") from error
    try:
        with logged_by(handler, level):
            yield
    finally:
        with suppress(OSError):
            handler.close()


def log_files() -> list[str]:
    """The files that the log is being kept in."""
    return [each.baseFilename for each in _HANDLERS if isinstance(each, _LogFile)]
