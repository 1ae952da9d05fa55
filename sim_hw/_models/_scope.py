"""What the two oscilloscopes have in common, under their different dialects."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from .._burst import Burst, Record, free_run
from .._rack import Rack
from .._scpi import Device, HangUp, ScpiError, Stall

RATES_HZ = sorted({m * 10.0**e for e in range(3, 11) for m in (1, 2, 5)} - {5e10} | {1.25e9, 2.5e9})
MOST_SEGMENTS = 131_072

_MEMORY_SAMPLES = 400_000_000
_LONGEST_RECORD = 32_000_000  # one is worked out in a piece
_SPIKE = 12_345


def nearest_rate(rate_hz: float) -> float:
    return min(RATES_HZ, key=lambda step_hz: abs(math.log(step_hz / rate_hz)))


class Scope(Device, ABC):
    """The AWG's first marker is on the auxiliary input."""

    channels = 4

    def __init__(self, rack: Rack, identity: str) -> None:
        super().__init__(identity)
        self.rack = rack
        self._memory_samples = rack.faults.digitizer_memory_samples or _MEMORY_SAMPLES
        self.longest_record = min(self._memory_samples, _LONGEST_RECORD)
        self.burst: Burst | None = None
        self._bursts = self._sent_bytes = self._sent_samples = 0
        self._will_break = rack.faults.broken_download
        self._free_run = free_run()
        rack.catch_up = self._listen

    @abstractmethod
    def trigger_level_v(self) -> float | None:
        """None unless it is set to trigger as the auxiliary input rises."""

    @abstractmethod
    def triggers_itself(self) -> bool: ...

    @property
    def running(self) -> bool:
        return self.burst is not None and self.burst.running

    @property
    def held(self) -> int:
        return 0 if self.burst is None else len(self.burst)

    def room(self, samples: int) -> int:
        return min(self._memory_samples // samples, MOST_SEGMENTS)

    def start(self, record: Record, segments: int) -> None:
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

    def poll(self) -> None:
        """A client asks how the burst is going."""
        self.rack.transmitted |= self.burst is not None and self.burst.transmitted

    def captured(self, channel: int | None = None) -> Burst:
        if not self.burst:
            raise ScpiError(-230, "nothing has been captured")
        if channel and channel not in self.burst.record.channels:
            raise ScpiError(-221, "that channel was off")
        return self.burst

    def sent(self, pieces: Iterable[NDArray[np.int16]], dtype: str) -> Iterator[memoryview]:
        """Codes as they go down the wire, as words of either order or as their upper bytes."""
        for codes in pieces:
            codes = self._spiked(codes.ravel())
            narrow = np.dtype(dtype).itemsize == 1
            data = (codes >> 8 if narrow else codes).astype(dtype, copy=False).view(np.uint8).data
            room = self.rack.faults.broken_download_bytes - self._sent_bytes
            self._sent_bytes += len(data)
            if (how := self._will_break) and len(data) > room:
                self._will_break = how if self.rack.faults.for_good else None
                yield data[: max(room, 0)]
                raise Stall if how == "stall" else HangUp
            yield data

    def _spiked(self, codes: NDArray[np.int16]) -> NDArray[np.int16]:
        if every := self.rack.faults.spike_every_samples:
            codes = codes.copy()
            codes[-(self._sent_samples + 1) % every :: every] = _SPIKE
            self._sent_samples += len(codes)
        return codes

    def _listen(self) -> None:
        if self.burst is None or not self.burst.running:
            return
        playback, level_v = self.rack.playback, self.trigger_level_v()
        if (
            playback is None
            or level_v is None
            or self.rack.faults.no_trigger
            or not (len(playback.edges) and playback.marker_v[0] < level_v < playback.marker_v[1])
        ):
            playback = self._free_run if self.triggers_itself() else None
        self.burst.listen(playback)
