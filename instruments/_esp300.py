"""Newport ESP300 or ESP301, with a rotary stage on axis 1."""

import re

from ._roles import Identity
from ._serial import SerialPositioner

_VERSION = re.compile(r".*?(ESP\s?30\d)\s*(.*)", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_ERROR = re.compile(r"(\d+),\s*\d+,\s*(.*)")
_DEGREES = 7
_MOST_ERRORS = 20  # more than its queue holds


class Esp300(SerialPositioner):
    baud = 19200
    handshake = True
    tolerance_deg = 0.01

    def connect(self) -> Identity:
        self._open()
        self._send("VE?")
        model, firmware = self._reply(_VERSION).groups()
        self._errors()
        self._send("1ID?")
        stage = self._reply(re.compile(".+"))[0]
        return Identity("Newport", model, stage.rpartition(",")[2].strip(), firmware)

    def move_to(self, azimuth_deg: float, elevation_deg: float | None = None) -> None:
        self._literal(azimuth_deg)
        if elevation_deg:
            raise self._error("is a turntable, and cannot be given an elevation.")
        self._errors()
        if self._number("1SN?") != _DEGREES:
            raise self._error("does not count axis 1 in degrees. Set its unit at the front panel.")
        self._do("1MO")
        self._do(f"1PA{azimuth_deg:.6f}")
        self._set_goal(azimuth_deg)

    def arrived(self) -> bool:
        at_rest = bool(self._number("1MD?"))
        if errors := self._errors():
            raise self._error(f"reports {errors}.")
        near = self._miss_deg() <= self.tolerance_deg
        if (at_rest and not near) or (not at_rest and self._still_for_s() > self.timeout_s):
            raise self._stopped_short()
        return at_rest

    def position_deg(self) -> tuple[float, None]:
        return self._number("1TP"), None

    def stop(self) -> None:
        self._send("1ST")
        self._number("1MD?")  # shows that it has heard

    def _do(self, command: str) -> None:
        self._send(command)
        if errors := self._errors():
            raise self._error(f"refused {command}: {errors}.")

    def _number(self, query: str) -> float:
        self._send(query)
        return self._parse(self._reply(_NUMBER)[0])

    def _errors(self) -> str:
        """Empty its queue. It never volunteers an error."""
        errors = []
        for _ in range(_MOST_ERRORS):
            self._send("TB?")
            code, text = self._reply(_ERROR).groups()
            if not int(code):
                break
            errors.append(f"error {code}, {text.lower()}")
        return "; ".join(errors)
