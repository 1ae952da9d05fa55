"""Waiting for the operator to confirm before RF comes on, or unsaved pulses are overwritten."""

import os
import sys
import threading
from contextlib import suppress

from .._base import Event, Listener, RadarDaqError, escape_controls
from ._console import Console


def prompt(console: Console, stop: threading.Event, message: str, **details: str) -> None:
    """Return when Enter is pressed, or `stop` is set."""
    console.pause()
    _flush_input()
    console({"event": "prompt", **details, "message": message})
    shown = escape_controls(message)
    print(f"RF is off. {shown}\nPress Enter to transmit, or Ctrl-C.", file=sys.stderr)
    _wait_for_enter(stop, "To run without prompts, pass --yes.")


def guarding(console: Console, stop: threading.Event) -> Listener:
    """A listener that, at a terminal, waits for Enter before unsaved pulses are overwritten."""

    def listener(event: Event) -> None:
        console(event)
        if "unfetched" in event and os.isatty(0) and sys.stderr.isatty():
            console.pause()
            _flush_input()
            print("Press Enter to overwrite them, or Ctrl-C to keep them.", file=sys.stderr)
            _wait_for_enter(stop, "The pulses are still in the digitizer.")

    return listener


def _wait_for_enter(stop: threading.Event, remedy: str) -> None:
    entered = threading.Event()
    # A blocking read cannot be cancelled, so a daemon thread does it, bypassing sys.stdin's lock.
    reader = threading.Thread(target=_read_line, args=(entered,), daemon=True)
    reader.start()
    while reader.is_alive() and not stop.is_set():
        reader.join(0.05)
    if not (entered.is_set() or stop.is_set()):
        raise RadarDaqError(f"The input ended at a prompt. {remedy}")


def _read_line(entered: threading.Event) -> None:
    with suppress(OSError):
        while key := os.read(0, 1):
            if key == b"\n":
                entered.set()
                return


def _flush_input() -> None:
    """Discard keys typed earlier, so that a stray Enter cannot switch RF on."""
    if not os.isatty(0):
        return
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        termios.tcflush(0, termios.TCIFLUSH)
