"""A digitizer's segmented memory: the triggers that it accepted, and the codes of each segment."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from ._rack import Playback, Rack
from ._signals import Baseband, Carrier, Dwell

REARM_S = 4e-6  # dead time between segments; assumed

_BLOCK_SAMPLES, _BLOCK_SEGMENTS = 1 << 18, 64  # the most that is computed at a time
_CACHE_SAMPLES = 1 << 23  # enough for a client that fetches the same segments of each channel
_OVERDRIVE = 1000.0
_CR_LF = 0x0A0D


@dataclass(frozen=True)
class Record:
    """The format that all segments of a burst share."""

    channels: tuple[int, ...]
    sample_rate_hz: float
    samples: int
    delay_s: float
    volts_per_code: tuple[float, ...]
    offset_v: tuple[float, ...]
    max_code: int  # the code at which the ADC saturates
    code_step: int  # between adjacent ADC levels: the ADC's bits are the upper ones of a word
    busy_s: float  # from a trigger to the end of its record
    band_hz: float
    averaging: bool


@dataclass(frozen=True)
class _BenchState:
    """The state of the AWG, the generator and the turntable at a trigger."""

    baseband: Baseband
    carrier: Carrier
    angle_deg: float


class Burst:
    """One armed acquisition. Triggers are logged as they come; samples are computed on demand."""

    def __init__(self, rack: Rack, number: int, record: Record, length: int) -> None:
        self.record, self.length = record, length
        self.running = True
        self.clock_s: list[float] = []  # of each trigger, on the bench's clock
        self._rack, self._number = rack, number
        self._trigger_s: list[float] = []
        self._edges: list[int] = []
        self._states: list[_BenchState] = []
        self._triggers_seen, self._since_s = 0, rack.now_s()
        self._block = min(max(_BLOCK_SAMPLES // record.samples, 1), _BLOCK_SEGMENTS)
        self._cache: dict[tuple[int, int], NDArray[np.int16]] = {}
        # The sample clock runs free, so a trigger falls anywhere between two of its ticks.
        random = np.random.default_rng([rack.seed, number])
        ticks = random.random(length) + rack.faults.wandering_origin * random.uniform(-4, 4)
        self.delay_s = record.delay_s + ticks / record.sample_rate_hz
        self._random, self._in_dropout = random, False

    def __len__(self) -> int:
        return len(self._states)

    @property
    def transmitted(self) -> bool:
        return bool(self._states) and self._states[-1].carrier.rf_on

    def take_triggers(self, playback: Playback | None) -> None:
        """Accept the triggers that have come since the last call."""
        rack = self._rack
        since_s, self._since_s = self._since_s, rack.now_s()
        if not (self.running and playback and len(playback.edges)):
            return
        rate_hz, period = playback.baseband.sample_rate_hz, len(playback.baseband.iq)
        edges: list[int] = playback.edges.tolist()
        if playback.origin_s is None:
            playback.origin_s, playback.first_edge = since_s, edges[0]
        # Miss at least one period between two bursts, even when not running in real time.
        pause = 0 if len(self) or not playback.busy_until else period
        sample = max(playback.busy_until + pause, int((since_s - playback.origin_s) * rate_hz))
        now = (self._since_s - playback.origin_s) * rate_hz if rack.realtime else math.inf
        busy = max(math.ceil((self.record.busy_s + REARM_S) * rate_hz), 1)
        state = _BenchState(playback.baseband, rack.carrier, rack.angle_deg())
        while len(self) < self.length:
            periods, index = divmod(bisect_left(edges, sample % period), len(edges))
            sample = (sample // period + periods) * period + edges[index]
            if sample >= now:
                return
            if not self._misses_trigger():
                self.clock_s.append(playback.origin_s + sample / rate_hz)
                self._trigger_s.append((sample - playback.first_edge) / rate_hz)
                self._edges.append(edges[index])
                self._states.append(state)
            sample = playback.busy_until = sample + busy
        self.running = False

    def _misses_trigger(self) -> bool:
        """Count one more trigger, and tell whether a fault loses it."""
        faults = self._rack.faults
        if faults.missed_trigger_share and not self._triggers_seen % faults.missed_trigger_run:
            self._in_dropout = self._random.random() < faults.missed_trigger_share
        self._triggers_seen += 1
        every = faults.missed_trigger_every or math.inf
        return self._in_dropout or not self._triggers_seen % every

    def codes(self, channel: int, first: int, stop: int) -> Iterator[NDArray[np.int16]]:
        """Yield segments `first` to `stop` of a channel, in chunks of [segment, sample]."""
        index = self.record.channels.index(channel)
        for start in range(first - first % self._block, stop, self._block):
            yield self._cached(start)[index, max(first - start, 0) : stop - start]

    def _cached(self, start: int) -> NDArray[np.int16]:
        start = 0 if self._rack.faults.replay else start
        key = start, min(start + self._block, len(self))
        with self._rack.world_lock:
            if key not in self._cache:
                self._cache[key] = block = self._quantise(self._volts(*key))
                while len(self._cache) > max(_CACHE_SAMPLES // block.size, 1):
                    del self._cache[next(iter(self._cache))]
            return self._cache[key]

    def _volts(self, start: int, stop: int) -> NDArray[np.float32]:
        record, pieces = self.record, []
        for state, run in groupby(range(start, stop), self._states.__getitem__):
            indices = list(run)
            span = slice(indices[0], indices[-1] + 1)
            dwell = Dwell(
                state.baseband,
                state.carrier,
                state.angle_deg,
                bench_time_s=self.clock_s[0],
                trigger_s=np.array(self._trigger_s[span]),
                trigger_sample=np.array(self._edges[span], np.int64),
                delay_s=self.delay_s[span],
                sample_rate_hz=record.sample_rate_hz,
                samples=record.samples,
                band_hz=record.band_hz,
                averaging=record.averaging,
                channels=record.channels,
                noise_key=(self._number, span.start),
            )
            pieces.append(self._rack.world.volts(dwell))
        return np.concatenate(pieces)

    def _quantise(self, volts: NDArray[np.float32]) -> NDArray[np.int16]:
        """Convert volts [segment, sample, channel] to ADC codes [channel, segment, sample]."""
        record, faults = self.record, self._rack.faults
        volts *= _OVERDRIVE if faults.clipping else 1
        volts -= np.array(record.offset_v, np.float32)
        volts /= np.array(record.volts_per_code, np.float32) * record.code_step
        top = record.max_code // record.code_step
        levels = np.rint(volts, out=volts).clip(-top, top, out=volts)
        codes = levels.transpose(2, 0, 1).astype(np.int16, order="C") * np.int16(record.code_step)
        if faults.line_ends_in_samples:
            codes[:, :, [0, -1]] = _CR_LF
        return codes


def free_run() -> Playback:
    """The triggers that a scope generates itself in auto sweep mode, 20 a second."""
    markers = np.zeros((4, 64), bool)
    markers[:, 0] = True
    return Playback(Baseband(np.zeros(64, np.complex64), markers, 1280.0, 0.0), (0.0, 1.0))
