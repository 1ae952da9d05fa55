"""A Newport ESP300 with a turntable on axis 1, which carries the scene."""

import re
from collections import deque
from collections.abc import Callable

from .._rack import Rack
from ._axis import Axis

_COMMAND = re.compile(r"(\d*)([A-Z]{2})(\?|[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d\d?)?)?")
_QUEUE_DEPTH = 10  # assumed
_TICK_S = 400e-6
_ERRORS = {
    0: "NO ERROR DETECTED",
    6: "COMMAND DOES NOT EXIST",
    9: "AXIS NUMBER OUT OF RANGE",
    37: "AXIS NUMBER MISSING",
    38: "COMMAND PARAMETER MISSING",
    101: "PARAMETER OUT OF RANGE",
    106: "POSITIVE SOFTWARE LIMIT DETECTED",
    107: "NEGATIVE SOFTWARE LIMIT DETECTED",
    110: "MAXIMUM VELOCITY EXCEEDED",
    113: "MOTOR NOT ENABLED",
}


class _CommandError(Exception):
    """A refused command. The argument is the error code."""


class Esp300:
    stale_reply = "2.50000\r\n"

    def __init__(self, rack: Rack) -> None:
        self._rack, self._axis = rack, Axis(rack, 20.0)
        self._errors = deque([6] * rack.faults.leftover_state)
        self._powered = False  # assumed
        self._zero_deg = 0.0
        self._stored = {"SN": 7, "SL": -720, "SR": 720, "VA": 20, "VU": 80, "AC": 80, "AG": 80.0}
        self._general: dict[str, Callable[[], str | None]] = {
            "VE": lambda: "ESP300 Version 3.08 09/09/02",
            "TE": lambda: str(self._next_error()),
            "TB": self._error_message,
            "AB": self._axis.stop,
        }
        self._queries: dict[str, Callable[[], str]] = {
            "TP": lambda: f"{self._position_deg:.5f}",
            "MD": lambda: str(int(self._axis.at_rest)),
            "MO": lambda: str(int(self._powered)),
            "ID": lambda: "URS100BPP,SIM0000005",
        }
        rack.angle_deg = lambda: self._axis.angle_deg

    def execute(self, command: str) -> str:
        replies = []
        for part in filter(None, re.sub(r"\s", "", command.upper()).split(";")):
            try:
                replies.append(self._execute_one(part))
            except _CommandError as error:
                if len(self._errors) < _QUEUE_DEPTH:
                    self._errors.append(error.args[0])
        return "".join(f"{reply}\r\n" for reply in replies if reply)

    @property
    def _position_deg(self) -> float:
        return self._axis.angle_deg - self._zero_deg

    def _execute_one(self, command: str) -> str | None:
        if not (parts := _COMMAND.fullmatch(command)):
            raise _CommandError(6)
        axis, name, value = parts.groups()
        if name in self._general:
            return self._general[name]()
        if name not in (*self._queries, *self._stored, "MF", "PA", "PR", "ST", "OR", "DH", "WS"):
            raise _CommandError(6)
        if axis != "1":
            raise _CommandError(9 if axis else 37)
        if name in self._queries and (value == "?" or name != "MO"):
            return self._queries[name]()
        if value == "?":
            if name not in self._stored:
                raise _CommandError(6)
            return f"{self._stored[name]:g}"
        if not value and name in (*self._stored, "PA", "PR"):
            raise _CommandError(38)
        self._act(name, float(value or 0))
        return None

    def _act(self, name: str, value: float) -> None:
        match name:
            case "MO":
                self._powered = True
            case "MF" | "ST":
                self._powered &= name == "ST"
                self._axis.stop()
            case "PA" | "PR":
                self._move(value + (self._position_deg if name == "PR" else 0))
            case "OR":
                self._zero_deg = 0.0
                self._move(0.0)
            case "DH":
                self._zero_deg = self._axis.angle_deg - value
            case "WS":
                self._rack.wait_until(lambda: self._axis.at_rest)
            case "VA":
                if not 0 < value <= self._stored["VU"]:
                    raise _CommandError(110 if value > 0 else 101)
                self._axis.speed_deg_s = self._stored[name] = value
            case _:
                self._stored[name] = value

    def _move(self, goal_deg: float) -> None:
        if not self._powered:
            raise _CommandError(113)
        if not self._stored["SL"] <= goal_deg <= self._stored["SR"]:
            raise _CommandError(106 if goal_deg > self._stored["SR"] else 107)
        self._axis.move_to(goal_deg + self._zero_deg)

    def _next_error(self) -> int:
        return self._errors.popleft() if self._errors else 0

    def _error_message(self) -> str:
        code = self._next_error()
        return f"{code}, {int(self._rack.now_s() / _TICK_S)}, {_ERRORS[code]}"
