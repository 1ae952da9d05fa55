"""Yaesu GS-232A or GS-232B antenna rotator interface, and the clones of either."""

import re
import time

from ._roles import Identity
from ._serial import SerialPositioner

# +0aaa+0eee from an A, AZ=aaa  EL=eee from a B. Clones vary the spaces and the digits.
_POSITION = re.compile(r"(AZ=|\+)\s*(\d{3,4})(?:\s*(?:EL=|\+)\s*(\d{3,4}))?")
_POSITION_OR_REFUSAL = re.compile(rf"{_POSITION.pattern}|\? ?>")
_COMMAND_GAP_S = 0.05  # the interface drops a command that follows the last too closely
_SETTLED_S = 1.0  # a moving rotator's reading changes at least once in this time


class Gs232(SerialPositioner):
    baud = 9600
    tolerance_deg = 2.0

    _next_command_s = 0.0

    def connect(self) -> Identity:
        # There is no identity query, but the two models format a position differently.
        self._open()
        self._send("C2")
        model = "GS-232A" if self._reply(_POSITION)[1] == "+" else "GS-232B"
        return Identity("Yaesu", model, "", "")

    def move_to(self, azimuth_deg: float, elevation_deg: float | None = None) -> None:
        goal_deg = [self._whole_degrees("azimuth", azimuth_deg, 450)]
        if elevation_deg is not None:
            goal_deg.append(self._whole_degrees("elevation", elevation_deg, 180))
        self._command(("M" if len(goal_deg) == 1 else "W") + " ".join(f"{a:03d}" for a in goal_deg))
        self._set_goal(*goal_deg)

    def arrived(self) -> bool:
        # There is no motion-done query, so watch whether the position still changes.
        error_deg = self._position_error_deg()
        if error_deg <= self.tolerance_deg:
            return error_deg == 0 or self._stationary_s() > _SETTLED_S
        if self._stationary_s() > self.timeout_s:
            raise self._stall_error()
        return False

    def position_deg(self) -> tuple[float, float | None]:
        self._send("C2")
        _, azimuth, elevation = self._reply(_POSITION).groups()
        return float(azimuth), float(elevation) if elevation else None

    def stop(self) -> None:
        self._command("S")

    def _whole_degrees(self, axis: str, angle_deg: float, max_deg: int) -> int:
        if not 0 <= (whole_deg := round(float(self._literal(angle_deg)))) <= max_deg:
            raise self._error(f"cannot reach {axis} {angle_deg:g}: it has 0 to {max_deg} degrees.")
        return whole_deg

    def _command(self, command: str) -> None:
        """Send a command and raise if it is refused.

        Not every unit acknowledges commands, so a position query follows to force a reply.
        """
        self._send(command)
        self._send("C2")
        if not self._reply(_POSITION_OR_REFUSAL)[1]:
            self._reply(_POSITION)
            raise self._error(f"refused {command}.")

    def _send(self, command: str) -> None:
        time.sleep(max(self._next_command_s - time.monotonic(), 0))
        super()._send(command)
        self._next_command_s = time.monotonic() + _COMMAND_GAP_S
