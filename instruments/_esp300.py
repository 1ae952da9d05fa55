"""Newport ESP300 or ESP301, with a rotary stage on axis 1."""

import re

from ._roles import Identity
from ._serial import SerialPositioner

_VERSION = re.compile(r".*?(ESP\s?30\d)\s*(.*)", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_ERROR = re.compile(r"(\d+),\s*\d+,\s*(.*)")
_UNIT_DEGREES = 7
_MAX_ERRORS = 20  # more than the controller's error queue holds


class Esp300(SerialPositioner):
    baud = 19200
    handshake = True
    tolerance_deg = 0.01

    def connect(self) -> Identity:
        self._open()
        self._send("VE?")
        model, firmware = self._reply(_VERSION).groups()
        self._read_errors()
        self._send("1ID?")
        stage = self._reply(re.compile(".+"))[0]
        return Identity("Newport", model, stage.rpartition(",")[2].strip(), firmware)

    def move_to(self, azimuth_deg: float, elevation_deg: float | None = None) -> None:
        self._literal(azimuth_deg)
        if elevation_deg:
            raise self._error("is a turntable, and cannot be given an elevation.")
        self._read_errors()
        if self._number("1SN?") != _UNIT_DEGREES:
            raise self._error("does not count axis 1 in degrees. Set its unit at the front panel.")
        self._command("1MO")
        self._command(f"1PA{azimuth_deg:.6f}")
        self._set_goal(azimuth_deg)

    def arrived(self) -> bool:
        at_rest = bool(self._number("1MD?"))
        if errors := self._read_errors():
            raise self._error(f"reports {errors}.")
        near = self._position_error_deg() <= self.tolerance_deg
        if (at_rest and not near) or (not at_rest and self._stationary_s() > self.timeout_s):
            raise self._stall_error()
        return at_rest

    def position_deg(self) -> tuple[float, None]:
        return self._number("1TP"), None

    def stop(self) -> None:
        self._send("1ST")
        self._number("1MD?")  # the reply confirms that the stop command arrived

    def _command(self, command: str) -> None:
        self._send(command)
        if errors := self._read_errors():
            raise self._error(f"refused {command}: {errors}.")

    def _number(self, query: str) -> float:
        self._send(query)
        return self._parse_number(self._reply(_NUMBER)[0])

    def _read_errors(self) -> str:
        """Read the error queue until it is empty. The controller reports errors only if asked."""
        errors = []
        for _ in range(_MAX_ERRORS):
            self._send("TB?")
            code, text = self._reply(_ERROR).groups()
            if not int(code):
                break
            errors.append(f"error {code}, {text.lower()}")
        return "; ".join(errors)
