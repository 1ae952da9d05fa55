"""A Keysight E8267D vector signal generator, to 44 GHz and with wideband I/Q inputs.

Its internal ARB stores waveforms, but they have no effect on the output. FM, PM and a frequency
sweep only unlock the carrier from the receiver; AM and a power sweep do not reach the echo.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._rack import Rack
from .._scpi import Argument, Block, Boolean, Choice, Device, Integer, Real, ScpiError, Text
from .._signals import Carrier

# Assumed: UNT adds AM, FM and PM, UNU pulse modulation, and UNX the choice of reference.
OPTIONS = "016,1E1,544,602,UNT,UNU,UNX"

_MIN_PAIRS = 60
_FREQUENCY = Real(250e3, 44e9, "HZ")
_POWER = Real(-135, 25, "DBM")
_OPEN_LOOP_ERROR_DB = 3.0  # assumed: with ALC off and no power search
_HIGH_BAND_HZ, _HIGH_BAND_MAX_DBM = 20e9, 18.0  # assumed: the most that it can level up there
_FULL_DRIVE_V = 0.5
_DBUV_AT_0_DBM = 10 * math.log10(50 * 1e-3) + 120


@dataclass(frozen=True, kw_only=True)
class _Level(Real):
    """A power, kept in dBm. Replies and bare numbers are in the unit that `:UNIT:POWer` chose."""

    shown_in: Callable[[], str]

    def parse(self, argument: Argument) -> float:
        if isinstance(argument, str) and argument[-1].isdigit() and self.shown_in() != "DBM":
            value = Real(-1e3, 1e3).parse(argument)
            if self.shown_in().startswith("V"):
                value = 20 * math.log10(max(value, 1e-12)) + 120
            argument = repr(value - self._dbuv_at_0_dbm())
        return super().parse(argument)

    def format(self, value: float) -> str:
        if self.shown_in() != "DBM":
            value += self._dbuv_at_0_dbm()
        return super().format(10 ** (value / 20 - 6) if self.shown_in()[0] == "V" else value)

    def _dbuv_at_0_dbm(self) -> float:
        return _DBUV_AT_0_DBM + 20 * math.log10(2) * self.shown_in().endswith("EMF")


class E8267d(Device):
    channels = 2  # the paths of AM, FM and PM
    clamps = True  # assumed

    def __init__(self, rack: Rack) -> None:
        super().__init__("Agilent Technologies, E8267D, SIM0000002, C.06.10", OPTIONS)
        self._rack = rack
        self._has_reference = not rack.faults.no_reference
        self._files: dict[str, bytes] = {}
        self.on(":SYSTem:ERRor[:NEXT]?", self.next_error)
        self.on(":DIAGnostic[:CPU]:INFOrmation:OPTions[:DETail]?", lambda: OPTIONS)
        self._rf = self.setting(":OUTPut[:STATe]", Boolean(), False)
        self._add_frequency()
        self._add_power()
        self._add_levelling()
        self._add_modulation()
        self._add_arb()
        if rack.faults.leftover_state:
            self._rf.value, self._offset.value, self._unit.value = True, -10.0, "DBUV"
            self._multiplier.value, self._search_reference.value = 2, "MOD"
            for path, state in self._modulators.items():
                state[1], state[2] = True, path.endswith("#")
        self.apply_settings()

    def _add_frequency(self) -> None:
        root = "[:SOURce]:FREQuency"
        self._frequency = self.setting(
            f"{root}[:CW|:FIXed]", _FREQUENCY, 44e9, lambda hz: round(hz, 3)
        )
        self._sweep = self.setting(f"{root}:MODE", Choice("CW", "FIXed", "SWEep", "LIST"), "CW")
        self._multiplier = self.setting(f"{root}:MULTiplier", Integer(1, 1000), 1)
        self._offset_hz = self.setting(f"{root}:OFFSet", Real(-200e9, 200e9, "HZ"), 0.0)
        self._origin_hz = self.setting(f"{root}:REFerence", Real(0, 44e9, "HZ"), 0.0)
        self._relative_hz = self.setting(f"{root}:REFerence:STATe", Boolean(), False)
        # Assumed: it locks to a 10 MHz reference automatically, and to its own if that is lost.
        root = "[:SOURce]:ROSCillator"
        self._reference = self.setting(f"{root}:SOURce", Choice("INTernal", "EXTernal"), "EXT")
        self.setting(f"{root}:FREQuency:EXTernal", Real(1e6, 50e6, "HZ"), 10e6)
        if "UNX" in OPTIONS:
            self.setting(f"{root}:SOURce:AUTO", Boolean(), True, self._seek_reference)

    def _add_power(self) -> None:
        root = "[:SOURce]:POWer"
        units = Choice("DBM", "DBUV", "DBUVEMF", "V", "VEMF")
        self._unit = self.setting(":UNIT:POWer", units, "DBM")
        level = _Level(_POWER.low, _POWER.high, "DBM", shown_in=lambda: self._unit.value)
        self._power = self.setting(
            f"{root}[:LEVel][:IMMediate][:AMPLitude]", level, -135.0, lambda dbm: round(dbm, 2)
        )
        self._offset = self.setting(
            f"{root}[:LEVel][:IMMediate]:OFFSet", Real(-200, 200, "DB"), 0.0
        )
        self._origin_dbm = self.setting(f"{root}:REFerence", Real(-400, 300, "DBM"), 0.0)
        self._relative_db = self.setting(f"{root}:REFerence:STATe", Boolean(), False)
        self.setting(f"{root}:MODE", Choice("FIXed", "SWEep", "LIST"), "FIX")

    def _add_levelling(self) -> None:
        root = "[:SOURce]:POWer:ALC"
        self._alc = self.setting(f"{root}[:STATe]", Boolean(), True)
        self._search_reference = self.setting(
            f"{root}:SEARch:REFerence", Choice("FIXed", "MODulated"), "FIX"
        )
        self.on(f"{root}:SEARch", self._set_search, Choice("ON", "1", "OFF", "0", "ONCE"))
        self.on(f"{root}:SEARch?", lambda: str(int(self._auto_search)))
        self.on(":STATus:QUEStionable:POWer:CONDition?", lambda: "0")
        self._forget_search()

    def _add_modulation(self) -> None:
        self._modulated = self.setting(":OUTPut:MODulation[:STATe]", Boolean(), True)
        self._wideband = self.setting("[:SOURce]:WDM:STATe", Boolean(), False)
        self.setting("[:SOURce]:LFOutput:STATe", Boolean(), False)
        paths = ["DM"]
        if "UNT" in OPTIONS:
            paths += ["AM#", "AM:WIDeband", "FM#", "PM#"]
        if "UNU" in OPTIONS:
            paths += ["PULM"]
            self.setting("[:SOURce]:PULM:SOURce", Choice("INTernal", "EXTernal"), "EXT")
            self.setting("[:SOURce]:PULM:INTernal:PWIDth", Real(1e-8, 42, "S"), 1e-6)
            self.setting("[:SOURce]:PULM:INTernal:PERiod", Real(7e-8, 42, "S"), 2e-6)
        self._modulators = {
            path: self.setting(f"[:SOURce]:{path}:STATe", Boolean(), False) for path in paths
        }

    def _add_arb(self) -> None:
        for memory in (":MEMory", ":MMEMory"):
            self.on(f"{memory}:DATA", self._store, Text(), Block())
            self.on(f"{memory}:DELete[:NAME]", self._delete, Text())
        self.on(":MMEMory:DELete:WFM", self._files.clear)
        self.setting("[:SOURce]:RADio:ARB:WAVeform", Text(), "", self._stored)
        self.setting("[:SOURce]:RADio:ARB[:STATe]", Boolean(), False)
        self.setting("[:SOURce]:RADio:ARB:SCLock:RATE", Real(1, 100e6, "HZ"), 100e6)
        self.setting("[:SOURce]:RADio:ARB:RSCaling", Real(1, 100), 70.0)

    def apply_settings(self) -> None:
        if self._rf.value and self._rack.faults.lost_reference:
            self._has_reference = False
        if not self._has_reference:
            self._reference.value = "INT"
        if self._auto_search and self._searched_at != self._tuning():
            self._search()
        frequency_hz, power_dbm = self._tuning()
        if not self._alc.value:
            searched = self._searched_at == (frequency_hz, power_dbm)
            power_dbm += self._search_error_db if searched else _OPEN_LOOP_ERROR_DB
        wanders = self._modulates("FM#", "PM#") or self._sweep.value in ("SWE", "LIST")
        self._rack.carrier = Carrier(
            frequency_hz,
            _POWER.low if self._search_failed else power_dbm,
            rf_on=self._rf.value and not self._modulates("PULM"),  # nothing drives the pulse input
            modulated=self._modulated.value and self._wideband.value,
            locked=self._reference.value == "EXT" and not wanders,
        )

    def reset(self) -> None:
        super().reset()
        self._forget_search()

    def _tuning(self) -> tuple[float, float]:
        """The frequency and power that the displayed values stand for."""
        hz = (self._frequency.value - self._offset_hz.value) / self._multiplier.value
        hz += self._origin_hz.value * self._relative_hz.value
        dbm = self._power.value - self._offset.value
        dbm += self._origin_dbm.value * self._relative_db.value
        return min(max(hz, _FREQUENCY.low), _FREQUENCY.high), dbm

    def _modulates(self, *paths: str) -> bool:
        states = (state for path, state in self._modulators.items() if path in paths)
        return self._modulated.value and any(state[1] or state[2] for state in states)

    def _forget_search(self) -> None:
        self._auto_search = self._search_failed = False
        self._searched_at: tuple[float, float] | None = None
        self._search_error_db = 0.0

    def _set_search(self, mode: str) -> None:
        if mode == "ONCE":
            self._search()
        else:
            self._auto_search = mode in ("ON", "1")

    def _search(self) -> None:
        """Level the output once. It needs RF on and ALC off, and only a preset undoes a failure."""
        if self._alc.value or not self._rf.value:
            return
        self._searched_at = frequency_hz, power_dbm = self._tuning()
        drive_v = self._drive_v() if self._search_reference.value == "MOD" else _FULL_DRIVE_V
        if not drive_v or (frequency_hz > _HIGH_BAND_HZ and power_dbm > _HIGH_BAND_MAX_DBM):
            self._search_failed = True
            self.queue_error(ScpiError(-221, "power search failed"))
        else:
            self._search_error_db = 20 * math.log10(_FULL_DRIVE_V / drive_v)

    def _drive_v(self) -> float:
        """The rms voltage at the I and Q inputs."""
        if not (playback := self._rack.playback):
            return 0.0
        iq = playback.baseband.iq
        return playback.baseband.amplitude_v / 2 * math.sqrt(np.vdot(iq, iq).real / len(iq))

    def _seek_reference(self, on: bool) -> bool:
        if on:
            self._reference.value = "EXT"
        return on

    def _store(self, name: str, data: bytes) -> None:
        if name.upper().startswith("WFM1:") and (len(data) % 4 or len(data) < 4 * _MIN_PAIRS):
            raise ScpiError(-222, f"a waveform is {_MIN_PAIRS} pairs of words or more")
        self._files[name] = data

    def _stored(self, name: str) -> str:
        if name not in self._files:
            raise ScpiError(-224, "no such file")
        return name

    def _delete(self, name: str) -> None:
        del self._files[self._stored(name)]
