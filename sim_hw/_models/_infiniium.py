"""A Keysight Infiniium S-series oscilloscope."""

from itertools import chain

import numpy as np

from .._rack import Rack
from .._scpi import Boolean, Choice, Integer, Real, Reply, ScpiError, block_header
from ._scope import LIMITED_HZ, Bandwidth, Scope, nr3

_INPUTS = [f"CHANnel{number}" for number in range(1, 5)]
_FORMATS = {"ASC": 0, "BYTE": 1, "WORD": 2, "BIN": 2}  # with their codes in the preamble
_REFERENCES = {"LEFT": 0.0, "CENT": 0.5, "RIGH": 1.0}
_RATES_HZ = sorted(
    {m * 10.0**e for e in range(3, 10) for m in (1, 2, 5)} | {1.25e9, 2.5e9, 10e9, 20e9}
)


def _rounded_up(rate_hz: float) -> float:
    return next(step_hz for step_hz in _RATES_HZ if step_hz >= rate_hz)


class Infiniium(Scope):
    max_code, code_step = 30_720, 64  # ten bits; assumed to saturate at the screen's edge

    def __init__(self, rack: Rack) -> None:
        super().__init__(rack, "KEYSIGHT TECHNOLOGIES,DSOS204A,SIM0000003,06.30.00701")
        self._armed = self._done_unread = self._processed_unread = False
        self._full_at_s: float | None = None
        self._levels_v: dict[str, float] = {}
        self.headers = self.setting(":SYSTem:HEADer", Boolean(), False)
        self.on(":SYSTem:ERRor?", self._error, Choice("NUMBer", "STRing"), optional=1)
        self._add_acquisition()
        self._add_trigger()
        self._add_waveform()
        if rack.faults.leftover_state:
            self.headers.value = self._streaming.value = self._interpolate.value = True
            self._format.value, self._offset[1], self._displayed[3] = "BYTE", 0.3, True
            self._band.value, self._limited[1], self._screen_s.value = LIMITED_HZ, True, 1.0

    def _add_acquisition(self) -> None:
        modes = Choice("RTIMe", "HRESolution", "PDETect", "SEGMented", "SEGHres", "SEGPdetect")
        rates, points = Real(_RATES_HZ[0], _RATES_HZ[-1], "HZ"), Integer(16, self.max_samples)
        self._mode = self.setting(":ACQuire:MODE", modes, "RTIM")
        self._rate = self.setting(":ACQuire:SRATe[:ANALog]", rates, 1e9, _rounded_up)
        self._points = self.setting(":ACQuire:POINts[:ANALog]", points, min(1000, points.high))
        self._segments = self.setting(":ACQuire:SEGMented:COUNt", Integer(1, 2**31), 2)
        self._index = self.setting(":ACQuire:SEGMented:INDex", Integer(1, 2**31), 1)
        self._interpolate = self.setting(":ACQuire:INTerpolate", Boolean(), False)
        self.setting(":ACQuire:AVERage", Boolean(), False)
        band = Bandwidth("AUTO")
        self._band = self.setting(":ACQuire:BANDwidth", band, band.high)
        self._limited = self.setting(":CHANnel#:BWLimit", Boolean(), False)
        for name, limits in (
            ("BANDwidth", f"{band.low:.1E}:{band.high:.1E}"),
            ("POINts", f"{points.low}:{points.high}"),
            ("SRATe", f"{rates.low:.1E}:{rates.high:.1E}"),
        ):
            self.on(f":ACQuire:{name}:TESTLIMITS?", f"1,<numeric>{limits}".__str__)
        self._displayed = self.setting(":CHANnel#:DISPlay", Boolean(), False)
        self._range = self.setting(":CHANnel#:RANGe", Real(8e-3, 8, "V"), 8.0)
        self._offset = self.setting(":CHANnel#:OFFSet", Real(-4, 4, "V"), 0.0)
        self.setting(":CHANnel#:INPut", Choice("DC", "DC50", "AC"), "DC50")
        self._reference = self.setting(
            ":TIMebase:REFerence", Choice("LEFT", "CENTer", "RIGHt"), "CENT"
        )
        self._position = self.setting(":TIMebase(:POSition|:DELay)", Real(-200, 200, "S"), 0.0)
        self._screen_s = self.setting(":TIMebase:RANGe", Real(5e-11, 200, "S"), 1e-6)
        self.derived(
            ":TIMebase:SCALe",
            Real(5e-12, 20, "S"),
            lambda: self._screen_s.value / 10,
            lambda time_s: self._screen_s.__setitem__(1, 10 * time_s),
        )
        self.derived(
            ":CHANnel#:SCALe",
            Real(1e-3, 1, "V"),
            lambda n: self._range[n] / 8,
            lambda n, volts: self._range.__setitem__(n, 8 * volts),
        )
        self._displayed[1] = True

    def _add_trigger(self) -> None:
        sources = Choice(*_INPUTS, "AUX")
        self.setting(":TRIGger:MODE", Choice("EDGE"), "EDGE")
        self._source = self.setting(":TRIGger:EDGE:SOURce", sources, "CHAN1")
        self._slope = self.setting(":TRIGger:EDGE:SLOPe", Choice("POSitive", "NEGative"), "POS")
        self._sweep = self.setting(":TRIGger:SWEep", Choice("AUTO", "TRIGgered", "SINGle"), "AUTO")
        self.on(":TRIGger:LEVel", self._levels_v.__setitem__, sources, Real(-5, 5, "V"))
        self.on(":TRIGger:LEVel?", lambda source: nr3(self._levels_v.get(source, 0)), sources)
        self.on(":SINGle", self._single)
        self.on(":RUN", self._single)  # a client can read only one capture of a repeating run
        self.on(":DIGitize", self._digitize, *[Choice(*_INPUTS)] * 4, optional=4)
        self.on(":STOP", self.stop)
        self.on(":CDISplay", self.erase)
        self.on(":AER?", self._read_armed)
        self.on(":ADER?", self._read_done)
        self.on(":PDER?", self._read_processed)
        self.on(":RSTate?", lambda: "SING" if self.running else "STOP")
        self.on(":ASTate?", lambda: "ARM" if self.running else "ADONE")

    def _add_waveform(self) -> None:
        self._channel = self.setting(":WAVeform:SOURce", Choice(*_INPUTS), "CHAN1")
        formats = Choice("ASCii", "BYTE", "WORD", "BINary")
        self._format = self.setting(":WAVeform:FORMat", formats, "WORD")
        self._order = self.setting(":WAVeform:BYTeorder", Choice("MSBFirst", "LSBFirst"), "MSBF")
        self._streaming = self.setting(":WAVeform:STReaming", Boolean(), False)
        self._all = self.setting(":WAVeform:SEGMented:ALL", Boolean(), False)
        self.on(":WAVeform:DATA?", self._data, *[Integer(1, 2**31)] * 2, optional=2)
        self.on(":WAVeform:PREamble?", lambda: ",".join(self._preamble()))
        fields = "POINts COUNt XINCrement XORigin XREFerence YINCrement YORigin YREFerence"
        for index, name in enumerate(fields.split(), 2):
            self.on(f":WAVeform:{name}?", lambda index=index: self._preamble()[index])
        self.on(
            ":WAVeform:SEGMented:COUNt?", lambda: str(0 if self._processing() else self.acquired)
        )
        self.on(":WAVeform:SEGMented:TTAG?", lambda: nr3(self._tag_s(self._selected())))
        if not self.rack.faults.no_segment_lists:
            lists = Choice("TTAG", "RELXorigin", "ABSXorigin")
            self.on(":WAVeform:SEGMented:XLISt?", self._list, lists)

    def trigger_level_v(self) -> float | None:
        wired = (self._source.value, self._slope.value) == ("AUX", "POS")
        return self._levels_v.get("AUX", 0.0) if wired else None

    def volts_per_code(self, channel: int) -> float:
        return self._range[channel] / (2 * self.max_code)

    def bandwidth_hz(self, channel: int) -> float:
        return LIMITED_HZ if self._limited[channel] else self._band.value

    def averaging(self) -> bool:
        return self._mode.value in ("HRES", "SEGH")

    def reset(self) -> None:
        super().reset()
        self._levels_v.clear()

    def apply_settings(self) -> None:
        self._segments.value = min(self._segments.value, self.capacity(self._points.value))

    def _error(self, form: str = "NUMB") -> str:
        entry = self.next_error().lstrip("+")
        return entry if form == "STR" else entry.partition(",")[0]

    def _single(self) -> None:
        self.apply_settings()
        points, rate_hz = self._points.value, self._rate.value
        # Assumed: the position places the screen, and the record lies about the screen's middle.
        to_middle_s = (0.5 - _REFERENCES[self._reference.value]) * self._screen_s.value
        delay_s = self._position.value + to_middle_s - points / rate_hz / 2
        upsampling = 2 if self._interpolate.value else 1  # assumed
        segments = self._segments.value if self._mode.value.startswith("SEG") else 1
        self.start(segments, points, rate_hz, delay_s, upsampling)
        self._index.value = 1
        self._armed = self._done_unread = self._processed_unread = True
        self._full_at_s = None

    def _digitize(self, *inputs: str) -> None:
        for name in inputs:
            self._displayed[int(name[-1])] = True
        self._single()
        self.rack.wait_until(lambda: not self.running)

    def _read_armed(self) -> str:
        armed, self._armed = self._armed, False
        return f"{armed:+d}"

    def _read_done(self) -> str:
        self.poll()
        done = self._done_unread and self.burst is not None and self.acquired == self.burst.length
        self._done_unread &= not done
        if done:
            self._full_at_s = self.rack.now_s()
        return f"{done:+d}"

    def _processing(self) -> bool:
        full_at_s = self._full_at_s
        return bool(full_at_s and self.rack.now_s() < full_at_s + self.rack.faults.processing_s)

    def _read_processed(self) -> str:
        processed = self._processed_unread and not (self.running or self._processing())
        self._processed_unread &= not processed
        return f"{processed:+d}"

    def _selected(self) -> int:
        return min(self._index.value, len(self.captured())) - 1

    def _tag_s(self, segment: int) -> float:
        clock_s = self.captured().clock_s
        return clock_s[segment] - clock_s[0]

    def _list(self, what: str) -> Reply:
        delay_s = self.captured().delay_s
        times_s = [
            (what != "RELX") * self._tag_s(segment) + (what != "TTAG") * delay_s[segment]
            for segment in range(self.acquired)
        ]
        if self._format.value == "ASC":
            return ",".join(map(nr3, times_s))
        if self._format.value != "BIN":
            raise ScpiError(-221, "a list needs the ASCii or BINary format")  # from one report
        data = np.array(times_s, f"{'>' if self._order.value == 'MSBF' else '<'}f8").tobytes()
        return [b"#0" if self._streaming.value else block_header(len(data)), data]

    def _preamble(self) -> list[str]:
        channel = int(self._channel.value[-1])
        burst = self.captured(channel)
        record, index = burst.record, burst.record.channels.index(channel)
        step_s, start_s = 1 / record.sample_rate_hz, burst.delay_s[self._selected()]
        step_v, offset_v = record.volts_per_code[index], record.offset_v[index]
        fields = [
            *(_FORMATS[self._format.value], 1, record.samples, 1),
            *(step_s, start_s, 0),
            *(step_v * (256 if self._format.value == "BYTE" else 1), offset_v, 0),
            *(2, record.samples * step_s, start_s, 2 * self.max_code * step_v, offset_v),
            *('"1 JAN 2000"', '"00:00:00:00"', '"DSOS204A:SIM0000003"'),
            *(0, 100, 2, 1, record.band_hz, 0.0),
        ]
        return [nr3(field) if isinstance(field, float) else str(field) for field in fields]

    def _data(self, start: int = 1, size: int = 2**31) -> Reply:
        channel = int(self._channel.value[-1])
        burst, selected = self.captured(channel), self._selected()
        first, stop = (0, len(burst)) if self._all.value else (selected, selected + 1)
        window = slice(start - 1, start - 1 + size)
        pieces = (codes[:, window] for codes in burst.codes(channel, first, stop))
        if self._format.value == "ASC":
            step_v, offset_v = map(float, self._preamble()[7:9])
            volts = (code * step_v + offset_v for codes in pieces for code in codes.flat)
            return ",".join(f"{value:.5E}" for value in volts)
        width = 1 if self._format.value == "BYTE" else 2
        total = (stop - first) * len(range(burst.record.samples)[window]) * width
        if total >= 10**9 and not self._streaming.value:
            raise ScpiError(-223)
        dtype = f"{'>' if self._order.value == 'MSBF' else '<'}i{width}"
        header = b"#0" if self._streaming.value else block_header(total)
        return chain([header], self.encode(pieces, dtype))
