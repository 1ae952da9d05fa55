"""Keysight E8267D, with I and Q on its wideband inputs."""

from ._roles import Generator, GeneratorSettings
from ._scpi import ScpiDriver


class E8267d(ScpiDriver, Generator):
    title = "generator"
    family = "an E8267D"
    models = "E8267[CD]"

    def configure(self, settings: GeneratorSettings) -> GeneratorSettings:
        self.set_rf(False)
        self._set(
            ":FREQ:MODE CW",
            f":FREQ {self._literal(settings.carrier_hz)}",
            ":POW:OFFS 0",  # an offset would make the read-back differ from the output
            f":POW {self._literal(settings.power_dbm)}",
            ":POW:ALC OFF",  # levelling would fight the envelope of a pulse
            *(f":{path}:STAT OFF" for path in ("PULM", "DM")),
            ":WDM:STAT ON",
            ":OUTP:MOD ON",
            *[":ROSC:SOUR:AUTO ON"] * settings.external_reference,
        )
        if not (self._number(":WDM:STAT?") and self._number(":OUTP:MOD?")):
            raise self._error("did not switch its wideband I/Q inputs on.")
        locked = self.locked_to_external()
        if settings.external_reference and not locked:
            raise self._error("finds no external reference. Check the 10 MHz cable.")
        return GeneratorSettings(self._number(":FREQ?"), self._number(":POW?"), locked)

    def set_rf(self, on: bool) -> None:
        if on:
            self._set(":OUTP ON")
        else:
            self._send(":OUTP OFF")
        if self.rf_is_on() != on:
            raise self._error(f"did not switch RF {'on' if on else 'off'}.")

    def rf_is_on(self) -> bool:
        return bool(self._number(":OUTP?"))

    def locked_to_external(self) -> bool:
        return self._query(":ROSC:SOUR?").upper().startswith("EXT")
