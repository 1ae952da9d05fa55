"""A Keysight E8267D vector signal generator, to 44 GHz and with wideband I/Q inputs.

Its internal ARB stores waveforms, but they have no effect on the output.
"""

from .._rack import Rack
from .._scpi import Block, Boolean, Choice, Device, Real, ScpiError, Text
from .._signals import Carrier

_OPTIONS = "016,1E1,544,602"
_MIN_PAIRS = 60


class E8267d(Device):
    clamps = True  # assumed

    def __init__(self, rack: Rack) -> None:
        super().__init__("Agilent Technologies, E8267D, SIM0000002, C.06.10", _OPTIONS)
        self._rack = rack
        self._has_reference = not rack.faults.no_reference
        self._files: dict[str, bytes] = {}
        self.on(":SYSTem:ERRor[:NEXT]?", self.next_error)
        self.on(":DIAGnostic[:CPU]:INFOrmation:OPTions[:DETail]?", lambda: _OPTIONS)
        self._add_carrier()
        self._add_modulation()
        self._add_arb()
        if rack.faults.leftover_state:
            self._rf.value, self._offset.value, self._pulsed.value = True, -10.0, True
        self.apply_settings()

    def _add_carrier(self) -> None:
        self._rf = self.setting(":OUTPut[:STATe]", Boolean(), False)
        self._frequency = self.setting(
            "[:SOURce]:FREQuency[:CW|:FIXed]", Real(250e3, 44e9, "HZ"), 44e9, lambda f: round(f, 3)
        )
        self.setting("[:SOURce]:FREQuency:MODE", Choice("CW", "FIXed", "SWEep", "LIST"), "CW")
        level = "[:SOURce]:POWer[:LEVel][:IMMediate]"
        self._power = self.setting(
            f"{level}[:AMPLitude]", Real(-135, 25, "DBM"), -135.0, lambda dbm: round(dbm, 2)
        )
        self._offset = self.setting(f"{level}:OFFSet", Real(-200, 200, "DB"), 0.0)
        self.setting("[:SOURce]:POWer:ALC[:STATe]", Boolean(), True)
        self.setting("[:SOURce]:POWer:ALC:SEARch", Choice("ON", "1", "OFF", "0", "ONCE"), "ON")
        self.setting("[:SOURce]:POWer:ALC:SEARch:REFerence", Choice("FIXed", "MODulated"), "MOD")
        self.on(":STATus:QUEStionable:POWer:CONDition?", lambda: "0")
        # Assumed: it locks to a 10 MHz reference automatically, and to its own if that is lost.
        self._reference = self.setting(
            "[:SOURce]:ROSCillator:SOURce", Choice("INTernal", "EXTernal"), "EXT"
        )
        self.setting("[:SOURce]:ROSCillator:SOURce:AUTO", Boolean(), True, self._seek_reference)
        self.setting("[:SOURce]:ROSCillator:FREQuency:EXTernal", Real(1e6, 50e6, "HZ"), 10e6)

    def _add_modulation(self) -> None:
        self._modulated = self.setting(":OUTPut:MODulation[:STATe]", Boolean(), True)
        self._wideband = self.setting("[:SOURce]:WDM:STATe", Boolean(), False)
        self._pulsed = self.setting("[:SOURce]:PULM:STATe", Boolean(), False)
        self.setting("[:SOURce]:PULM:SOURce", Choice("INTernal", "EXTernal"), "EXT")
        self.setting("[:SOURce]:PULM:INTernal:PWIDth", Real(1e-8, 42, "S"), 1e-6)
        self.setting("[:SOURce]:PULM:INTernal:PERiod", Real(7e-8, 42, "S"), 2e-6)
        for path in ("DM", "AM", "FM", "PM", "LFOutput"):
            self.setting(f"[:SOURce]:{path}:STATe", Boolean(), False)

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
        gated_off = self._modulated.value and self._pulsed.value  # nothing drives the pulse input
        self._rack.carrier = Carrier(
            self._frequency.value,
            self._power.value - self._offset.value,
            rf_on=self._rf.value and not gated_off,
            modulated=self._modulated.value and self._wideband.value,
            locked=self._reference.value == "EXT",
        )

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
