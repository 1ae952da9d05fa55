"""A Tektronix 6 series MSO with FastFrame."""

import math
from collections.abc import Iterator
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from .._burst import Burst, Record
from .._rack import Rack
from .._scpi import Boolean, Choice, Integer, Real, ScpiError, block_header
from ._scope import BANDWIDTH_HZ, LIMITED_HZ, Bandwidth, Scope, nr3

_MIN_SAMPLES = 1000  # assumed
_INPUTS = [f"CH{number}" for number in range(1, 5)]
_COUNT = Integer(1, 2**31)
_RATES_HZ = sorted(
    {m * 10.0**e for e in range(3, 7) for m in (1, 1.25, 2.5, 3.125, 5, 6.25)}
    | {m * 10.0**e for e in (7, 8) for m in (1.25, 2.5, 3.125, 6.25)}
    | {1.25e9, 1.5625e9, 3.125e9, 6.25e9, 12.5e9, 25e9}
)


def _nearest_rate(rate_hz: float) -> float:
    return min(_RATES_HZ, key=lambda step_hz: abs(math.log(step_hz / rate_hz)))


class TektronixMso(Scope):
    max_code, code_step = 32_000, 16  # twelve bits over ten divisions

    def __init__(self, rack: Rack) -> None:
        super().__init__(rack, "TEKTRONIX,MSO64B,SIM0000004,CF:91.1CT FV:1.41.55.993")
        self._added = {1}  # the channels that are on the screen, shown or hidden
        self._summarised = False  # whether the burst's last frame is the mean of the others
        self.headers = self.setting(":HEADer", Boolean(), True)  # assumed
        self.setting(":VERBose", Boolean(), True)
        self.on(":ALLEv?", self._all_events)
        self._add_horizontal()
        self._add_vertical()
        self._add_acquisition()
        self._add_transfer()
        if rack.faults.leftover_state:
            self._width.value, self._first_sample.value, self._first_frame.value = 1, 100, 2
            self._offset[1], self._displayed[3] = 0.3, True
            self._band[1], self._summary.value = LIMITED_HZ, True

    def _add_horizontal(self) -> None:
        rates = Real(_RATES_HZ[0], _RATES_HZ[-1], "HZ")
        self._mode = self.setting(":HORizontal:MODe", Choice("AUTO", "MANual"), "AUTO")
        self._rate = self.setting(":HORizontal[:MODe]:SAMPLERate", rates, 1.25e9, _nearest_rate)
        self._samples = self.setting(
            ":HORizontal[:MODe]:RECOrdlength", _COUNT, _MIN_SAMPLES, self._record_length
        )
        self._percent = self.setting(":HORizontal:POSition", Real(0, 100), 50.0)
        self._delayed = self.setting(":HORizontal:DELay:MODe", Boolean(), False)
        self._centre_s = self.setting(":HORizontal:DELay:TIMe", Real(-10, 5000, "S"), 0.0)
        self._fast = self.setting(":HORizontal:FASTframe:STATE", Boolean(), False)
        self._frames = self.setting(":HORizontal:FASTframe:COUNt", _COUNT, 2)
        self._summary = self.setting(":HORizontal:FASTframe:SUMFrame:STATE", Boolean(), False)
        self.on(":HORizontal:FASTframe:MAXFRames?", lambda: str(self.capacity(self._samples.value)))
        self.on(":HORizontal:FASTframe:TIMEStamp:ALL?", self._time_stamps)
        self.on(":HORizontal:FASTframe:XZEro:ALL?", self._zeros)

    def _add_vertical(self) -> None:
        self._displayed = self.setting(":DISplay:WAVEView1:CH#:STATE", Boolean(), False)
        self.derived(
            ":DISplay:GLObal:CH#:STATE",
            Boolean(),
            self._displayed.__getitem__,
            lambda n, on: self._displayed.__setitem__(n, on and n in self._added),
        )
        self._band = self.setting(":CH#:BANdwidth", Bandwidth("FUL", "FULL"), BANDWIDTH_HZ)
        self._scale = self.setting(":CH#:SCAle", Real(1e-3, 1, "V"), 0.1)
        self._offset = self.setting(":CH#:OFFSet", Real(-10, 10, "V"), 0.0)
        self.setting(":CH#:POSition", Real(-5, 5), 0.0)
        self.setting(":CH#:TERmination", Real(50, 1e6), 1e6)
        self.setting(":CH#:COUPling", Choice("AC", "DC"), "DC")
        self._displayed[1] = True

    def _add_acquisition(self) -> None:
        sources = Choice(*_INPUTS, "AUXiliary")
        self.setting(":TRIGger:A:TYPe", Choice("EDGE"), "EDGE")
        self._source = self.setting(":TRIGger:A:EDGE:SOUrce", sources, "CH1")
        self._slope = self.setting(":TRIGger:A:EDGE:SLOpe", Choice("RISe", "FALL"), "RIS")
        self._sweep = self.setting(":TRIGger:A:MODe", Choice("AUTO", "NORMal"), "AUTO")
        self._level = self.setting(":TRIGger:AUXLevel", Real(-5, 5, "V"), 1.4)
        self.on(":TRIGger:STATE?", lambda: "READY" if self.running else "SAVE")
        self._sampling = self.setting(":ACQuire:MODe", Choice("SAMple", "HIRes"), "SAM")
        self._until = self.setting(":ACQuire:STOPAfter", Choice("RUNSTop", "SEQuence"), "RUNST")
        self.on(":ACQuire:STATE", self._run, Choice("RUN", "ON", "1", "STOP", "OFF", "0"))
        self.on(":ACQuire:STATE?", self._state)
        self.on(":ACQuire:NUMFRAMESACQuired?", lambda: str(self.acquired))
        self.on(":CLEAR", self.erase)

    def _add_transfer(self) -> None:
        self._channel = self.setting(":DATa:SOUrce", Choice(*_INPUTS), "CH1")
        self._encoding = self.setting(":DATa:ENCdg", Choice("RIBinary", "SRIbinary"), "RIB")
        self._width = self.setting(":DATa:WIDth", Integer(1, 2), 1)
        self._first_sample = self.setting(":DATa:STARt", _COUNT, 1)
        self._last_sample = self.setting(":DATa:STOP", _COUNT, _MIN_SAMPLES)
        self._first_frame = self.setting(":DATa:FRAMESTARt", _COUNT, 1)
        self._last_frame = self.setting(":DATa:FRAMESTOP", _COUNT, 2**31)
        self.on(":CURVe?", lambda: self._curve(*self._source_data()))
        for name in ("NR_Pt", "XINcr", "XZEro", "PT_Off", "YMUlt", "YOFf", "YZEro"):
            self.on(f":WFMOutpre:{name}?", lambda name=name: self._preamble()[name])

    def trigger_level_v(self) -> float | None:
        wired = (self._source.value, self._slope.value) == ("AUX", "RIS")
        return self._level.value if wired else None

    def volts_per_code(self, channel: int) -> float:
        return 5 * self._scale[channel] / self.max_code

    def bandwidth_hz(self, channel: int) -> float:
        return self._band[channel]

    def averaging(self) -> bool:
        return self._sampling.value == "HIR"

    def apply_settings(self) -> None:
        self._added |= {n for n in range(1, 5) if self._displayed[n]}
        self._frames.value = max(min(self._frames.value, self.capacity(self._samples.value)), 1)

    def wait_complete(self) -> None:
        self.rack.wait_until(lambda: not self.running or self._until.value != "SEQ")

    def _all_events(self) -> str:
        events = [self.next_error().lstrip("-") for _ in range(len(self.errors))]
        return ",".join(events) or '0,"No events to report - queue empty"'

    def _record_length(self, samples: int) -> int:
        if self._mode.value == "AUTO":
            raise ScpiError(-221, "the horizontal mode is automatic")
        return max(min(samples, self.max_samples), _MIN_SAMPLES)

    def _run(self, state: str) -> None:
        if state in ("STOP", "OFF", "0"):
            self.stop()
            return
        self.apply_settings()
        samples, rate_hz = self._samples.value, self._rate.value
        delay_s = -self._percent.value / 100 * samples / rate_hz
        if self._delayed.value:
            delay_s = self._centre_s.value - samples / rate_hz / 2
        self._summarised = self._fast.value and self._summary.value
        self.start(self._frames.value if self._fast.value else 1, samples, rate_hz, delay_s)

    def _state(self) -> str:
        self.poll()
        return str(int(self.running))

    def _time_stamps(self) -> str:
        """List each frame's trigger time."""
        whole_s = int(self.rack.started_utc_s)
        stamps = []
        for number, clock_s in enumerate(self.captured().clock_s, 1):
            seconds, picoseconds = divmod(round(clock_s * 1e12), 10**12)
            moment = datetime.fromtimestamp(whole_s + seconds, UTC)
            stamps.append(f"{number}: {moment:%d.%m.%Y.%H:%M::%S}.{picoseconds:012d}")
        return f'"{", ".join(stamps)}"'

    def _zeros(self) -> str:
        burst = self.captured()
        zeros_s = _zeros_s(burst)[: len(burst)]
        return '"' + ", ".join(f"{n}: {nr3(each)}" for n, each in enumerate(zeros_s, 1)) + '"'

    def _source_data(self) -> tuple[Burst, int, range]:
        channel = int(self._channel.value[-1])
        burst = self.captured(channel)
        samples = range(burst.record.samples)
        return burst, channel, samples[self._first_sample.value - 1 : self._last_sample.value]

    def _preamble(self) -> dict[str, str]:
        burst, channel, samples = self._source_data()
        record, index = burst.record, burst.record.channels.index(channel)
        return {
            "NR_Pt": str(len(samples)),
            "XINcr": nr3(1 / record.sample_rate_hz),
            "XZEro": nr3(_zeros_s(burst)[0]),
            "PT_Off": str(_trigger_point(record) - samples.start),
            "YMUlt": nr3(record.volts_per_code[index] * 256 ** (2 - self._width.value)),
            "YOFf": nr3(0),
            "YZEro": nr3(record.offset_v[index]),
        }

    def _curve(self, burst: Burst, channel: int, samples: range) -> Iterator[bytes | memoryview]:
        """Answer CURVe? with one binary block for each frame."""
        stop = min(self._last_frame.value, len(burst))
        first = min(self._first_frame.value, stop) - 1
        dtype = f"{'>' if self._encoding.value == 'RIB' else '<'}i{self._width.value}"
        header = block_header(len(samples) * self._width.value)

        def blocks() -> Iterator[bytes | memoryview]:
            frames = (frame for codes in burst.codes(channel, first, stop) for frame in codes)
            for count, frame in enumerate(frames):
                if self._summarised and 0 < first + count == burst.length - 1:
                    frame = _mean_frame(burst, channel, burst.length - 1)
                yield b";" + header if count else header
                yield from self.encode([frame[samples.start : samples.stop]], dtype)

        return blocks()


def _mean_frame(burst: Burst, channel: int, count: int) -> NDArray[np.int16]:
    sums = [codes.sum(axis=0, dtype=float) for codes in burst.codes(channel, 0, count)]
    mean: NDArray[np.int16] = np.rint(np.sum(sums, axis=0) / count).astype(np.int16)
    return mean


def _trigger_point(record: Record) -> int:
    return round(-record.delay_s * record.sample_rate_hz)


def _zeros_s(burst: Burst) -> list[float]:
    """XZEro of each frame: the time from its trigger to the sample at index PT_Off."""
    return (burst.delay_s + _trigger_point(burst.record) / burst.record.sample_rate_hz).tolist()
