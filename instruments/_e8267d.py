"""Keysight E8267D, with I and Q on its wideband inputs."""

import math
from collections.abc import Mapping
from contextlib import suppress

from ._roles import Generator, GeneratorSettings, InstrumentError, LinkError
from ._scpi import ScpiDriver

_MODULATIONS = {
    ":WDM:STAT": "I/Q",
    ":DM:STAT": "narrowband I/Q",
    **{f":{name}{path}:STAT": name for name in ("AM", "FM", "PM") for path in (1, 2)},
    ":AM:WID:STAT": "wideband AM",
    ":PULM:STAT": "pulse",
}
_SWEEPS = {":FREQ:MODE": "frequency", ":POW:MODE": "power"}
_SWEEP_MODES = {"SWE": "sweep", "LIS": "list"}

_STANDARD = (":FREQ", ":FREQ:MODE", ":POW", ":POW:OFFS", ":POW:ALC", ":OUTP:MOD", ":WDM:STAT")
# What the last user may have left, with its neutral value. A generator need not have all of them.
_NEUTRAL = {
    ":FREQ:REF:STAT": "0",
    ":FREQ:REF": "0",
    ":FREQ:MULT": "1",
    ":FREQ:OFFS": "0",
    ":POW:REF:STAT": "0",
    ":UNIT:POW": "DBM",
    ":POW:REF": "0",
    ":POW:MODE": "FIX",
} | {header: "0" for header in _MODULATIONS if header not in _STANDARD}

_DBUV_AT_0_DBM = 10 * math.log10(50e-3) + 120  # into 50 ohms
_EMF_DB = 20 * math.log10(2)


class E8267d(ScpiDriver, Generator):
    title = "generator"
    family = "an E8267D"
    models = "E8267[CD]"

    _absent: frozenset[str] | None = None  # the headers that it lacks, known once configured
    _confirmed: Mapping[str, float | str] | None = None  # as `configure` left it
    _search_due = False

    def configure(self, settings: GeneratorSettings) -> GeneratorSettings:
        self.set_rf(False)
        carrier, power = self._literal(settings.carrier_hz), self._literal(settings.power_dbm)
        self._absent = frozenset(
            header for header, value in _NEUTRAL.items() if not self._accepts(f"{header} {value}")
        )
        if settings.external_reference:
            self._accepts(":ROSC:SOUR:AUTO ON")
        self._search_due = True
        self._set(
            ":FREQ:MODE CW",
            f":FREQ {carrier}",
            ":POW:OFFS 0",
            f":POW {power} DBM",
            ":POW:ALC OFF",  # levelling would fight the envelope of a pulse
            ":POW:ALC:SEAR OFF",  # an automatic search would interrupt the modulation
            ":WDM:STAT ON",
            ":OUTP:MOD ON",
        )
        now = self.read_back()
        if now["modulation"] != "I/Q":
            raise self._error(
                f"did not switch to its wideband I/Q inputs: its modulation is {now['modulation']}."
            )
        locked = self.locked_to_external()
        if settings.external_reference and not locked:
            raise self._error("finds no external reference. Check the 10 MHz cable.")
        self._confirmed = now
        return GeneratorSettings(float(now["carrier_hz"]), float(now["power_dbm"]), locked)

    def set_rf(self, on: bool) -> None:
        if on:
            self._switch_on()
        else:
            self._send(":OUTP OFF")
        if self.rf_is_on() != on:
            raise self._error(f"did not switch RF {'on' if on else 'off'}.")

    def rf_is_on(self) -> bool:
        return bool(self._number(":OUTP?"))

    def locked_to_external(self) -> bool:
        return self._query(":ROSC:SOUR?").upper().startswith("EXT")

    def read_back(self) -> Mapping[str, float | str]:
        """The carrier, the power and the modulation at the output, whatever the display shows."""
        headers = [*_STANDARD, *(each for each in _NEUTRAL if each not in (self._absent or ()))]
        reply = self._query(";".join(f"{header}?" for header in headers))
        fields = [field.strip().upper() for field in reply.split(";")]
        # Until the options are known, the reply may end at the first that is missing.
        if not len(_STANDARD if self._absent is None else headers) <= len(fields) <= len(headers):
            raise self._bad_reply(reply)
        shown = _NEUTRAL | dict(zip(headers, fields, strict=False))
        try:
            return {
                "carrier_hz": self._carrier_hz(shown),
                "power_dbm": self._power_dbm(shown),
                "modulation": self._modulation(shown),
            }
        except (ValueError, ZeroDivisionError):
            raise self._bad_reply(reply) from None

    def _switch_on(self) -> None:
        """Switch on as configured. The power search needs RF on, so it runs here."""
        try:
            if self._confirmed and (now := self.read_back()) != self._confirmed:
                raise self._error(
                    f"was set to {_described(self._confirmed)}, but is now at {_described(now)}, "
                    "so RF stays off. Is someone else using it?"
                )
            if self._search_due:
                # A modulated reference would raise a pulse's peak by its duty cycle. One message
                # keeps the time before the search short, and independent of this program.
                self._set(":POW:ALC:SEAR:REF FIX", ":OUTP ON;:POW:ALC:SEAR ONCE;*WAI")
                self._search_due = False
            else:
                self._set(":OUTP ON")
        except InstrumentError:
            with suppress(LinkError):
                self.set_rf(False)
            raise

    def _accepts(self, command: str) -> bool:
        """Send a command that may need an option, and return whether the generator took it."""
        self._send(f"*CLS;{command}")
        return not self._read_errors()

    def _carrier_hz(self, shown: Mapping[str, str]) -> float:
        value, offset, multiplier, reference, relative = (
            self._parse_number(shown[f":FREQ{node}"])
            for node in ("", ":OFFS", ":MULT", ":REF", ":REF:STAT")
        )
        return (value - offset) / multiplier + reference * relative

    def _power_dbm(self, shown: Mapping[str, str]) -> float:
        value, offset, reference, relative = (
            self._parse_number(shown[f":POW{node}"]) for node in ("", ":OFFS", ":REF", ":REF:STAT")
        )
        unit = shown[":UNIT:POW"]
        if unit in ("V", "VEMF"):
            value = 20 * math.log10(value) + 120
        if unit in ("V", "VEMF", "DBUV", "DBUVEMF"):
            value -= _DBUV_AT_0_DBM + _EMF_DB * unit.endswith("EMF")
        elif unit not in ("DBM", "DB"):
            raise ValueError(unit)
        return round(value - offset + reference * relative, 2)  # the generator's own resolution

    def _modulation(self, shown: Mapping[str, str]) -> str:
        names = []
        if self._parse_number(shown[":OUTP:MOD"]):
            names = [name for at, name in _MODULATIONS.items() if self._parse_number(shown[at])]
        if names and self._parse_number(shown[":POW:ALC"]):
            names.append("ALC")  # it changes the envelope
        for header, swept in _SWEEPS.items():
            if mode := _SWEEP_MODES.get(shown[header][:3]):
                names.append(f"{swept} {mode}")
        return ", ".join(dict.fromkeys(names)) or "off"


def _described(state: Mapping[str, float | str]) -> str:
    carrier_ghz = float(state["carrier_hz"]) / 1e9
    return f"{carrier_ghz:.14g} GHz, {state['power_dbm']:g} dBm, modulation {state['modulation']}"
