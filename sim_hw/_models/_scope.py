"""What the two simulated oscilloscopes share: memory, triggering and download faults."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from .._burst import Burst, Record, free_run
from .._rack import Rack
from .._scpi import Device, Disconnect, Real, ScpiError, Setting, Stall

BANDWIDTH_HZ, LIMITED_HZ = 2e9, 20e6  # of an input: in full, and with its limit on
MAX_SEGMENTS = 131_072

_MEMORY_SAMPLES = 400_000_000
_MAX_RECORD_SAMPLES = 32_000_000  # a record is computed in one piece, so it must fit in RAM
_SPIKE = 12_345

nr3 = Real(-1e9, 1e9).format  # a number in IEEE 488.2's NR3 form, with an exponent


class Bandwidth(Real):
    """A bandwidth in hertz, or a word for the full one."""

    def __init__(self, *words: str) -> None:
        super().__init__(LIMITED_HZ, BANDWIDTH_HZ, "HZ")
        self._words = words

    def parse(self, argument: str | bytes) -> float:
        return self.high if argument.upper() in self._words else super().parse(argument)


class Scope(Device, ABC):
    """An oscilloscope whose auxiliary trigger input is wired to the AWG's first marker."""

    channels = 4
    max_code: int  # the ADC's full scale
    code_step: int  # between adjacent ADC levels
    _displayed: Setting[bool]
    _offset: Setting[float]
    _sweep: Setting[str]

    def __init__(self, rack: Rack, identity: str) -> None:
        super().__init__(identity)
        self.rack = rack
        self._memory_samples = rack.faults.digitizer_memory_samples or _MEMORY_SAMPLES
        self.max_samples = min(self._memory_samples, _MAX_RECORD_SAMPLES)
        self.burst: Burst | None = None
        self._bursts = self._sent_bytes = self._sent_samples = 0
        self._will_break = rack.faults.broken_download
        self._free_run = free_run()
        rack.catch_up = self._take_triggers

    @abstractmethod
    def trigger_level_v(self) -> float | None:
        """The trigger level, or None unless set to trigger on the auxiliary input's rising edge."""

    @property
    def running(self) -> bool:
        return self.burst is not None and self.burst.running

    @property
    def acquired(self) -> int:
        return 0 if self.burst is None else len(self.burst)

    def capacity(self, samples: int) -> int:
        """How many segments of `samples` fit in memory."""
        return min(self._memory_samples // samples, MAX_SEGMENTS)

    @abstractmethod
    def volts_per_code(self, channel: int) -> float: ...

    @abstractmethod
    def bandwidth_hz(self, channel: int) -> float: ...

    @abstractmethod
    def averaging(self) -> bool:
        """Whether it is in its high-resolution mode."""

    def start(
        self, segments: int, samples: int, rate_hz: float, delay_s: float, upsampling: int = 1
    ) -> None:
        """Arm a burst on the displayed channels, interpolated by a factor of `upsampling`."""
        channels = tuple(number for number in range(1, 5) if self._displayed[number])
        record = Record(
            channels,
            rate_hz * upsampling,
            samples * upsampling + self.rack.faults.extra_samples,
            delay_s,
            tuple(map(self.volts_per_code, channels)),
            tuple(self._offset[number] for number in channels),
            self.max_code,
            self.code_step,
            busy_s=max(delay_s, 0) + (samples - 1) / rate_hz,
            band_hz=min(map(self.bandwidth_hz, channels), default=BANDWIDTH_HZ),
            averaging=self.averaging(),
        )
        self._bursts += 1
        self.burst = Burst(self.rack, self._bursts, record, segments)

    def stop(self) -> None:
        if self.burst is not None:
            self.burst.running = False

    def erase(self) -> None:
        self.burst = None

    def reset(self) -> None:
        super().reset()
        self.erase()
        self._displayed[1] = True

    def poll(self) -> None:
        """Note that a client has polled a burst taken with RF on, for the `dropped_link` fault."""
        self.rack.transmitted |= self.burst is not None and self.burst.transmitted

    def captured(self, channel: int | None = None) -> Burst:
        if not self.burst:
            raise ScpiError(-230, "nothing has been captured")
        if channel and channel not in self.burst.record.channels:
            raise ScpiError(-221, "that channel was off")
        return self.burst

    def encode(self, pieces: Iterable[NDArray[np.int16]], dtype: str) -> Iterator[memoryview]:
        """Yield codes as bytes of `dtype`, with download faults. One byte keeps the upper bits."""
        for codes in pieces:
            codes = self._with_spikes(codes.ravel())
            narrow = np.dtype(dtype).itemsize == 1
            data = (codes >> 8 if narrow else codes).astype(dtype, copy=False).view(np.uint8).data
            remaining = self.rack.faults.broken_download_bytes - self._sent_bytes
            self._sent_bytes += len(data)
            if (how := self._will_break) and len(data) > remaining:
                self._will_break = how if self.rack.faults.for_good else None
                yield data[: max(remaining, 0)]
                raise Stall if how == "stall" else Disconnect
            yield data

    def _with_spikes(self, codes: NDArray[np.int16]) -> NDArray[np.int16]:
        if every := self.rack.faults.spike_every_samples:
            codes = codes.copy()
            codes[-(self._sent_samples + 1) % every :: every] = _SPIKE
            self._sent_samples += len(codes)
        return codes

    def _take_triggers(self) -> None:
        if self.burst is None or not self.burst.running:
            return
        playback, level_v = self.rack.playback, self.trigger_level_v()
        if (
            playback is None
            or level_v is None
            or self.rack.faults.no_trigger
            or not (len(playback.edges) and playback.marker_v[0] < level_v < playback.marker_v[1])
        ):
            playback = self._free_run if self._sweep.value == "AUTO" else None
        self.burst.take_triggers(playback)
