"""Waiting for the operator's word before RF comes on."""

import os
import sys
import threading
from contextlib import suppress

from .._base import RadarDaqError
from ._console import Console, printable


def prompt(console: Console, stop: threading.Event, message: str, **details: str) -> None:
    """Return when Enter is pressed, or `stop` is set."""
    console.pause()
    _forget_keys()
    console({"event": "prompt", **details, "message": message})
    print(f"RF is off. {printable(message)}\nPress Enter to transmit, or Ctrl-C.", file=sys.stderr)
    entered = threading.Event()
    # A read cannot be called off, so it is left to a thread that holds none of Python's locks.
    reader = threading.Thread(target=_read_line, args=(entered,), daemon=True)
    reader.start()
    while reader.is_alive() and not stop.is_set():
        reader.join(0.05)
    if not (entered.is_set() or stop.is_set()):
        raise RadarDaqError("The input ended at a prompt. To run without prompts, pass --yes.")


def _read_line(entered: threading.Event) -> None:
    with suppress(OSError):
        while key := os.read(0, 1):
            if key == b"\n":
                entered.set()
                return


def _forget_keys() -> None:
    """An Enter pressed once too often must not switch RF on while someone is at the scene."""
    if not os.isatty(0):
        return
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        termios.tcflush(0, termios.TCIFLUSH)
