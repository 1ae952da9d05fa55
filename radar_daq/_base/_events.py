"""How long work reports to whoever started it: a terminal, a web page or a script."""

import logging
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

Event: TypeAlias = Mapping[str, Any]
"""Plain JSON values, with the kind under "event".

    {"event": "progress", "task": "Capturing", "done": 40, "total": 250}
    {"event": "warning", "message": "3 pulses are clipped ..."}
    {"event": "saved", "pulses": 128}
    {"event": "unsaved", "pulses": 122}
    {"event": "rf", "on": True}
"""

Listener: TypeAlias = Callable[[Event], None]


def ignore(event: Event) -> None:
    """The default listener, which discards every event."""


def escape_controls(text: str, keep: str = "\n") -> str:
    """Escape control characters, which a file or an instrument could send to a terminal or log."""
    return "".join(c if c.isprintable() or c in keep else repr(c)[1:-1] for c in text)


def progress(task: str, done: float, total: float) -> Event:
    return {"event": "progress", "task": task, "done": done, "total": total}


def warning(message: str) -> Event:
    """The event for a warning, which also goes into the log."""
    logging.getLogger(__name__).warning("%s", message)
    return {"event": "warning", "message": message}
