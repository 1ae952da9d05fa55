"""A Keysight M8190A with two channels, I and Q. It loops one segment on each: no sequencer."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from .._rack import Playback, Rack
from .._scpi import Block, Boolean, Choice, Device, Integer, Real, ScpiError, Setting, Text
from .._signals import Baseband

# For each DAC mode: bits, highest sample rate, and the vector size that divides any length.
_WIDTHS = {"WPR": (14, 8e9, 48), "WSP": (12, 12e9, 64)}
_AMPLITUDES_V = {"DAC": (0.1, 0.7), "DC": (0.5, 1.0), "AC": (0.2, 2.0)}  # DC and AC are assumed
_MIN_VECTORS = 5
_MEMORY_SAMPLES = 128 * 2**20
_ID = Integer(1, 512 * 1024)
_LENGTH = Integer(0, 2**31)


class M8190a(Device):
    channels = 2

    def __init__(self, rack: Rack) -> None:
        super().__init__("Agilent Technologies,M8190A,SIM0000001,5.0.14.0-2", "002,14B,12G,AMP")
        self._rack = rack
        self._memory: dict[int, dict[int, NDArray[np.int16]]] = {1: {}, 2: {}}
        self._playing: dict[int, NDArray[np.int16]] = {}
        self._starts = 0
        self._published: object = None
        self.on(":SYSTem:ERRor[:NEXT]?", self.next_error)
        self._add_clock()
        self._add_memory()
        self._add_outputs()
        self._add_running()
        if rack.faults.leftover_state:
            self._rate.value, self._continuous[1], self._mode[2] = 12e9, False, "STS"
            self._define(1, 1, 640)
            for route in self._formats.values():
                route[1] = route[2] = "DOUB"

    def _add_clock(self) -> None:
        raster, rates = "[:SOURce]:FREQuency:RASTer", Real(125e6, 12e9, "HZ")
        self._rate = self.setting(raster, rates, 7.2e9)
        self.setting(f"{raster}:EXTernal", rates, 7.2e9)
        self.setting(f"{raster}:SOURce#", Choice("INTernal", "EXTernal"), "INT")
        sources = Choice("INTernal", "EXTernal", "AXI")
        self.setting("[:SOURce]:ROSCillator:SOURce", sources, "AXI", self._available)
        self.setting("[:SOURce]:ROSCillator:FREQuency", Real(1e6, 200e6, "HZ"), 100e6)
        self.setting("[:SOURce]:CARRier#:FREQuency", Real(0, 12e9, "HZ"), 1e9)

    def _add_memory(self) -> None:
        self._width = self.setting(":TRACe#:DWIDth", Choice("WPRecision", "WSPeed"), "WSP")
        self._selected = self.setting(":TRACe#:SELect", _ID, 1)
        self.on(":TRACe#:DEFine", self._define, _ID, _LENGTH, Integer(-32768, 32767), optional=1)
        self.on(":TRACe#:DEFine:NEW?", self._define_new, _LENGTH)
        self.on(":TRACe#[:DATA]", self._store, _ID, _LENGTH, Block())
        self.on(":TRACe#:NAME", self._name, _ID, Text())
        self.on(":TRACe#:DELete", self._delete, _ID)
        self.on(":TRACe#:DELete:ALL", lambda channel: self._idle_memory(channel).clear())
        self.on(":TRACe#:CATalog?", self._catalogue)

    def _add_outputs(self) -> None:
        self._output = self.setting(":OUTPut#[:NORMal][:STATe]", Boolean(), False)
        self._route = self.setting(":OUTPut#:ROUTe[:SELect]", Choice(*_AMPLITUDES_V), "DAC")
        volts, level = Real(0.1, 2, "V"), "[:LEVel][:IMMediate]"
        self._amplitude = self.setting(f"[:SOURce]:VOLTage#{level}[:AMPLitude]", volts, 0.5)
        self.setting(f"[:SOURce]:VOLTage#{level}:OFFSet", Real(-0.02, 0.02, "V"), 0.0)
        formats = Choice("RZ", "DNRZ", "NRZ", "DOUBlet")
        self._formats = {
            route: self.setting(f"[:SOURce]:{route}#:FORMat", formats, "DNRZ")
            for route in _AMPLITUDES_V
        }
        for route, limits_v in _AMPLITUDES_V.items():
            header = f"[:SOURce]:{route}#:VOLTage{level}[:AMPLitude]"
            self.derived(
                header,
                Real(*limits_v, "V"),
                self._amplitude.__getitem__,
                self._amplitude.__setitem__,
            )
        self._trigger_v = self._add_marker(f"[:SOURce]:MARKer#:SAMPle:VOLTage{level}")
        self._add_marker(f"[:SOURce]:MARKer#:SYNC:VOLTage{level}")

    def _add_marker(self, header: str) -> tuple[Setting[float], Setting[float]]:
        window = Real(-0.5, 1.75, "V")
        low = self.setting(f"{header}:LOW", window, 0.0)
        high = self.setting(f"{header}:HIGH", window, 0.5)

        def swing(n: int) -> float:
            return high[n] - low[n]

        def middle(n: int) -> float:
            return (high[n] + low[n]) / 2

        def place(n: int, swing_v: float, middle_v: float) -> None:
            low[n] = max(middle_v - swing_v / 2, window.low)
            high[n] = min(middle_v + swing_v / 2, window.high)

        swings = Real(0, window.high - window.low, "V")
        self.derived(f"{header}:AMPLitude", swings, swing, lambda n, v: place(n, v, middle(n)))
        self.derived(f"{header}:OFFSet", window, middle, lambda n, v: place(n, swing(n), v))
        return low, high

    def _add_running(self) -> None:
        modes = Choice("ARBitrary", "STSequence", "STSCenario")
        self._mode = self.setting("[:SOURce]:FUNCtion#:MODE", modes, "ARB")
        self._coupled = self.setting(":INSTrument:COUPle:STATe#", Boolean(), True)
        self._continuous = self.setting(":INITiate:CONTinuous#[:STATe]", Boolean(), True)
        self.setting(":INITiate:GATE#[:STATe]", Boolean(), False)
        self.on(":INITiate[:IMMediate#]", partial(self._run, True))
        self.on(":ABORt#", partial(self._run, False))
        self.on(":STATus:OPERation:RUN:CONDition?", lambda: str(sum(self._playing)))

    def reset(self) -> None:
        super().reset()
        self._memory, self._playing = {1: {}, 2: {}}, {}

    def apply_settings(self) -> None:
        top_hz = min(_WIDTHS[self._width[channel]][1] for channel in self._memory)
        if self._rate.value > top_hz:
            self._rate.value = top_hz
            self.queue_error(ScpiError(-221, "the sample rate is too high for 14 bits"))
        for channel in self._memory:
            low_v, high_v = _AMPLITUDES_V[self._route[channel]]
            if not low_v <= self._amplitude[channel] <= high_v:
                self._amplitude[channel] = min(max(self._amplitude[channel], low_v), high_v)
                self.queue_error(ScpiError(-222, "the amplitude is beyond this route"))
        self._publish()

    def _publish(self) -> None:
        looping = [channel for channel in self._playing if self._continuous[channel]]
        levels_v = {c: self._amplitude[c] * self._output[c] for c in looping}
        marker_v = self._trigger_v[0].value, self._trigger_v[1].value
        state = self._starts, self._rate.value, levels_v, marker_v, self._dac_formats()
        if state != self._published:
            self._published = state
            self._rack.playback = Playback(self._baseband(levels_v), marker_v) if looping else None

    def _dac_formats(self) -> tuple[str, ...]:
        return tuple(self._formats[self._route[channel]][channel] for channel in self._memory)

    def _baseband(self, levels_v: dict[int, float]) -> Baseband:
        period = max(len(self._playing[channel]) for channel in levels_v)
        iq, markers = np.zeros(period, np.complex64), np.zeros((4, period), bool)
        for channel, level_v in levels_v.items():
            bits, _, vector = _WIDTHS[self._width[channel]]
            words = np.resize(self._playing[channel], period)
            scale = np.float32(level_v / self._amplitude[1] / (2 ** (bits - 1) - 1))
            (iq.real if channel == 1 else iq.imag)[:] = (words >> (16 - bits)) * scale
            markers[2 * channel - 2] = words & 1
            # The sync marker is read once a vector, from its first sample.
            markers[2 * channel - 1] = np.repeat(words[::vector] & 2, vector)[:period]
        return Baseband(iq, markers, self._rate.value, self._amplitude[1], self._dac_formats())

    def _run(self, on: bool, channel: int) -> None:
        channels = list(self._memory) if self._coupled.value else [channel]
        if on:
            if any(self._mode[each] != "ARB" for each in channels):
                raise ScpiError(-221, "there is no sequencer")
            self._segment(channel, self._selected[channel])
        for each in channels:
            self._playing.pop(each, None)
            if on and self._selected[each] in self._memory[each]:
                self._playing[each] = self._memory[each][self._selected[each]]
        self._starts += 1

    def _available(self, source: str) -> str:
        if source == "EXT" and self._rack.faults.no_reference:
            raise ScpiError(-221, "no signal at the reference input")  # assumed
        return source

    def _idle_memory(self, channel: int) -> dict[int, NDArray[np.int16]]:
        if channel in self._playing:
            raise ScpiError(-221, "not while it is playing")  # assumed
        return self._memory[channel]

    def _segment(self, channel: int, number: int) -> NDArray[np.int16]:
        if number not in self._memory[channel]:
            raise ScpiError(-221, "no such segment")
        return self._memory[channel][number]

    def _define(self, channel: int, number: int, length: int, fill: int = 0) -> None:
        memory, vector = self._idle_memory(channel), _WIDTHS[self._width[channel]][2]
        if number in memory:
            raise ScpiError(-221, "the segment exists")
        if length % vector or length < _MIN_VECTORS * vector:
            minimum = _MIN_VECTORS * vector
            raise ScpiError(-222, f"a length is a multiple of {vector} from {minimum}")
        if length + sum(map(len, memory.values())) > _MEMORY_SAMPLES:
            raise ScpiError(-223, "out of memory")
        memory[number] = np.full(length, fill, np.int16)

    def _define_new(self, channel: int, length: int) -> str:
        number = max(self._memory[channel], default=0) + 1
        self._define(channel, number, length)
        return str(number)

    def _store(self, channel: int, number: int, offset: int, data: bytes) -> None:
        self._idle_memory(channel)
        segment = self._segment(channel, number)
        if len(data) % 2 or offset + len(data) // 2 > len(segment):
            raise ScpiError(-223)
        segment[offset : offset + len(data) // 2] = np.frombuffer(data, "<i2")

    def _name(self, channel: int, number: int, _: str) -> None:
        self._segment(channel, number)

    def _delete(self, channel: int, number: int) -> None:
        self._segment(channel, number)
        del self._idle_memory(channel)[number]

    def _catalogue(self, channel: int) -> str:
        segments = sorted(self._memory[channel].items())
        return ",".join(f"{number},{len(words)}" for number, words in segments) or "0,0"
