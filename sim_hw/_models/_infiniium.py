"""A Keysight Infiniium S-series oscilloscope."""

from itertools import chain

from .._rack import Rack
from .._scpi import Boolean, Choice, Integer, Real, Reply, ScpiError, block_header
from ._scope import RATES_HZ, Scope, nearest_rate, nr3

_INPUTS = [f"CHANnel{number}" for number in range(1, 5)]
_FORMATS = ("ASC", "BYTE", "WORD")
_REFERENCES = {"LEFT": 0.0, "CENT": 0.5, "RIGH": 1.0}
_BANDWIDTH_HZ = 2e9


class _Bandwidth(Real):
    def parse(self, argument: str | bytes) -> float:
        return self.high if argument.upper() == "AUTO" else super().parse(argument)


class Infiniium(Scope):
    max_code, code_step = 30_720, 64  # ten bits; assumed to saturate at the screen's edge

    def __init__(self, rack: Rack) -> None:
        super().__init__(rack, "KEYSIGHT TECHNOLOGIES,DSOS204A,SIM0000003,06.30.00701")
        self._armed = self._done_unread = False
        self._levels_v: dict[str, float] = {}
        self.headers = self.setting(":SYSTem:HEADer", Boolean(), False)
        self.on(":SYSTem:ERRor?", self._error, Choice("NUMBer", "STRing"), optional=1)
        self._add_acquisition()
        self._add_trigger()
        self._add_waveform()
        if rack.faults.leftover_state:
            self.headers.value = self._streaming.value = self._interpolate.value = True
            self._format.value, self._offset[1], self._displayed[3] = "BYTE", 0.3, True

    def _add_acquisition(self) -> None:
        modes = Choice("RTIMe", "HRESolution", "PDETect", "SEGMented", "SEGHres", "SEGPdetect")
        rates, points = Real(RATES_HZ[0], RATES_HZ[-1], "HZ"), Integer(16, self.max_samples)
        self._mode = self.setting(":ACQuire:MODE", modes, "RTIM")
        self._rate = self.setting(":ACQuire:SRATe[:ANALog]", rates, 1e9, nearest_rate)
        self._points = self.setting(":ACQuire:POINts[:ANALog]", points, min(1000, points.high))
        self._segments = self.setting(":ACQuire:SEGMented:COUNt", Integer(1, 2**31), 2)
        self._index = self.setting(":ACQuire:SEGMented:INDex", Integer(1, 2**31), 1)
        self._interpolate = self.setting(":ACQuire:INTerpolate", Boolean(), False)
        self.setting(":ACQuire:AVERage", Boolean(), False)
        band = _Bandwidth(2e7, _BANDWIDTH_HZ, "HZ")
        self.setting(":ACQuire:BANDwidth", band, band.high)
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
        self._add_span(":TIMebase:RANGe", 1)
        self._add_span(":TIMebase:SCALe", 10)
        self.derived(
            ":CHANnel#:SCALe",
            Real(1e-3, 1, "V"),
            lambda n: self._range[n] / 8,
            lambda n, volts: self._range.__setitem__(n, 8 * volts),
        )
        self._displayed[1] = True

    def _add_span(self, header: str, divisions: int) -> None:
        """Add a timebase command. It is assumed to change the record length, not the rate."""

        def write(time_s: float) -> None:
            points = round(divisions * time_s * self._rate.value)
            self._points.value = min(max(points, 16), self.max_samples)

        def read() -> float:
            return self._points.value / self._rate.value / divisions

        self.derived(header, Real(1e-12, 200, "S"), read, write)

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
        self.on(":PDER?", lambda: f"{not self.running:+d}")
        self.on(":RSTate?", lambda: "SING" if self.running else "STOP")
        self.on(":ASTate?", lambda: "ARM" if self.running else "ADONE")

    def _add_waveform(self) -> None:
        self._channel = self.setting(":WAVeform:SOURce", Choice(*_INPUTS), "CHAN1")
        self._format = self.setting(":WAVeform:FORMat", Choice("ASCii", "BYTE", "WORD"), "WORD")
        self._order = self.setting(":WAVeform:BYTeorder", Choice("MSBFirst", "LSBFirst"), "MSBF")
        self._streaming = self.setting(":WAVeform:STReaming", Boolean(), False)
        self._all = self.setting(":WAVeform:SEGMented:ALL", Boolean(), False)
        self.on(":WAVeform:DATA?", self._data, *[Integer(1, 2**31)] * 2, optional=2)
        self.on(":WAVeform:PREamble?", lambda: ",".join(self._preamble()))
        fields = "POINts COUNt XINCrement XORigin XREFerence YINCrement YORigin YREFerence"
        for index, name in enumerate(fields.split(), 2):
            self.on(f":WAVeform:{name}?", lambda index=index: self._preamble()[index])
        self.on(":WAVeform:SEGMented:COUNt?", lambda: str(self.acquired))
        self.on(":WAVeform:SEGMented:TTAG?", lambda: nr3(self._tag_s(self._selected())))
        if not self.rack.faults.no_segment_lists:
            lists = Choice("TTAG", "RELXorigin", "ABSXorigin")
            self.on(":WAVeform:SEGMented:XLISt?", self._list, lists)

    def trigger_level_v(self) -> float | None:
        wired = (self._source.value, self._slope.value) == ("AUX", "POS")
        return self._levels_v.get("AUX", 0.0) if wired else None

    def volts_per_code(self, channel: int) -> float:
        return self._range[channel] / (2 * self.max_code)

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
        delay_s = self._position.value - _REFERENCES[self._reference.value] * points / rate_hz
        upsampling = 2 if self._interpolate.value else 1  # assumed
        segments = self._segments.value if self._mode.value.startswith("SEG") else 1
        self.start(segments, points, rate_hz, delay_s, upsampling)
        self._index.value = 1
        self._armed = self._done_unread = True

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
        return f"{done:+d}"

    def _selected(self) -> int:
        return min(self._index.value, len(self.captured())) - 1

    def _tag_s(self, segment: int) -> float:
        clock_s = self.captured().clock_s
        return clock_s[segment] - clock_s[0]

    def _list(self, what: str) -> str:
        delay_s = self.captured().delay_s
        return ",".join(
            nr3((what != "RELX") * self._tag_s(segment) + (what != "TTAG") * delay_s[segment])
            for segment in range(self.acquired)
        )

    def _preamble(self) -> list[str]:
        channel = int(self._channel.value[-1])
        burst = self.captured(channel)
        record, index = burst.record, burst.record.channels.index(channel)
        step_s, start_s = 1 / record.sample_rate_hz, burst.delay_s[self._selected()]
        step_v, offset_v = record.volts_per_code[index], record.offset_v[index]
        fields = [
            *(_FORMATS.index(self._format.value), 1, record.samples, 1),
            *(step_s, start_s, 0),
            *(step_v * (256 if self._format.value == "BYTE" else 1), offset_v, 0),
            *(2, record.samples * step_s, start_s, 2 * self.max_code * step_v, offset_v),
            *('"1 JAN 2000"', '"00:00:00:00"', '"DSOS204A:SIM0000003"'),
            *(0, 100, 2, 1, _BANDWIDTH_HZ, 0.0),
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
