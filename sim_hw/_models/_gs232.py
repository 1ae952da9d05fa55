"""A Yaesu GS-232 rotator interface. It turns the antenna, whose pattern is not simulated."""

import re

from .._rack import Rack
from ._axis import Axis

_REFUSAL = "?>\r\n"  # the line end is assumed
_MAX_DEG = (450, 180)
_SPEED_DEG_S = 6.0


class Gs232:
    stale_reply = ">\r\n"

    def __init__(self, rack: Rack, model: str = "B") -> None:
        self._axes = Axis(rack, _SPEED_DEG_S), Axis(rack, _SPEED_DEG_S / 2)
        self._labels, self._gap = (("AZ=", "EL="), "  ") if model == "B" else (("+0", "+0"), "")

    def execute(self, command: str) -> str:
        """Execute a line. Like the real unit, treat an LF as a command of its own and refuse it."""
        *strays, last = command.upper().split("\n")
        return _REFUSAL * len(strays) + self._execute_one(last)

    def _execute_one(self, command: str) -> str:
        azimuth, elevation = self._axes
        if asked := {"C": [0], "B": [1], "C2": [0, 1]}.get(command):
            angles = (f"{self._labels[n]}{round(self._axes[n].angle_deg):03d}" for n in asked)
            return self._gap.join(angles) + "\r\n"
        if re.fullmatch(r"M[0-9]{3}|W[0-9]{3} [0-9]{3}", command):
            goals_deg = [int(digits) for digits in command[1:].split()]
            if any(goal > maximum for goal, maximum in zip(goals_deg, _MAX_DEG, strict=False)):
                return _REFUSAL
            for axis, goal_deg in zip(self._axes, goals_deg, strict=False):
                axis.move_to(goal_deg)
        elif command in ("L", "R"):
            azimuth.move_to(_MAX_DEG[0] * (command == "R"))
        elif command in ("D", "U"):
            elevation.move_to(_MAX_DEG[1] * (command == "U"))
        elif stopped := {"S": self._axes, "A": [azimuth], "E": [elevation]}.get(command):
            for axis in stopped:
                axis.stop()
        elif re.fullmatch("X[1-4]", command):
            azimuth.speed_deg_s = _SPEED_DEG_S * int(command[1]) / 4
        else:
            return _REFUSAL
        return "\r"
