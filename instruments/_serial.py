"""Base class of the positioner drivers, which use a serial line."""

import math
import re
import time
from typing import ClassVar

from ._driver import Driver
from ._roles import LinkError, Positioner

_QUIET_S = 0.05
_MAX_LINE_BYTES = 1000


class SerialPositioner(Driver, Positioner):
    """The address is a port or a pyserial URL, and may end in a baud rate: `COM3@4800`."""

    title = "positioner"
    baud: ClassVar[int]
    handshake: ClassVar[bool] = False  # RTS/CTS

    _goal_deg: tuple[float, ...] | None = None  # for each axis that was told to move
    _seen_deg: tuple[float, ...] = ()
    _seen_at_s = 0.0

    def _open(self) -> None:
        import serial

        self.close()
        with_baud = re.fullmatch(r"(.+)@(\d{1,8})", self.address)
        with self._guard_open():
            self._port = serial.serial_for_url(
                with_baud[1] if with_baud else self.address,
                baudrate=int(with_baud[2]) if with_baud else self.baud,
                rtscts=self.handshake,
                timeout=_QUIET_S,
                write_timeout=self.timeout_s,
            )
            # Discard any replies that were meant for the previous client.
            deadline = time.monotonic() + self.timeout_s
            while self._port.read(1) and time.monotonic() < deadline:
                pass
        self._log_link("is connected")

    def _send(self, command: str) -> None:
        if not self._port:
            raise self._error("is not connected.", LinkError)
        self._log(">", command)
        with self._guard_io():
            self._port.write(command.encode("ascii") + b"\r")

    def _reply(self, pattern: re.Pattern[str]) -> re.Match[str]:
        """Read until a line matches `pattern`, skipping acknowledgements and stale replies."""
        deadline, line, other = time.monotonic() + self.timeout_s, b"", ""
        with self._guard_io():
            while time.monotonic() < deadline and len(line) < _MAX_LINE_BYTES:
                if (byte := self._port.read(1)) not in (b"\r", b"\n"):
                    line += byte
                elif text := line.decode("latin-1").strip():
                    self._log("<", text)
                    if match := pattern.fullmatch(text):
                        return match
                    line, other = b"", text
            if not (line or other):
                raise TimeoutError
        raise self._bad_reply(other or line.decode("latin-1"))

    def _set_goal(self, *goal_deg: float) -> None:
        self._goal_deg, self._seen_deg = goal_deg, ()

    def _position_error_deg(self) -> float:
        """Read the position, note when it last changed, and return its distance from the goal."""
        goal_deg = self._goal_deg or ()
        seen_deg = tuple(angle or 0.0 for angle in self.position_deg()[: len(goal_deg)])
        if seen_deg != self._seen_deg:
            self._seen_deg, self._seen_at_s = seen_deg, time.monotonic()
        return math.dist(seen_deg, goal_deg)

    def _stationary_s(self) -> float:
        return time.monotonic() - self._seen_at_s

    def _stall_error(self) -> Exception:
        seen, goal = (
            ", ".join(f"{angle:g}" for angle in angles)
            for angles in (self._seen_deg, self._goal_deg or ())
        )
        return self._error(
            f"has stopped at {seen} degrees on its way to {goal}. Is something in its way?"
        )
