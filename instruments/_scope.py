"""Base class of the oscilloscope drivers: segmented acquisition, apart from the commands."""

import math
import time
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ._roles import Digitizer, DigitizerSettings, Segments
from ._scpi import ScpiDriver

TRIGGER_LEVEL_V = 0.5
# A quarter of the slowest ADC's rate. A mean of four samples is within 0.23 dB of a continuous one.
MAX_AVERAGING_HZ = 6.25e9 / 4

_CHUNK_SAMPLES = 1 << 21
_CHECK_SAMPLES, _CHECK_SEGMENTS = 1 << 16, 256
_RATE_FACTOR = 1.1  # less than the ratio between any model's adjacent sample rates
_MAX_RATE_TRIES = 12  # enough to cross the widest gap between two rates
_CLIP_FRACTION = 0.999  # of full scale


@dataclass(frozen=True, eq=False)
class Metadata:
    """The scaling and timing of a burst. `step_s` is the sample interval; see `Segments`."""

    step_s: float
    volts_per_code: tuple[float, ...]
    offset_v: tuple[float, ...]
    time_s: NDArray[np.float64]
    delay_s: NDArray[np.float64]
    clock_s: float | None = None


def interleaved(codes: NDArray[np.int16]) -> NDArray[np.int16]:
    """Reorder [channel, segment, sample] to [segment, sample, channel]."""
    if len(codes) == 1:
        return np.ascontiguousarray(codes[0, :, :, None])
    return np.stack(list(codes), axis=-1)


class Scope(ScpiDriver, Digitizer):
    """The trigger is on the auxiliary input, and the channels are DC-coupled into 50 ohms."""

    title = "digitizer"
    can_average = True

    _read_back: DigitizerSettings | None = None
    _burst_length = 0  # as returned by `arm`
    _link_verified = False

    def configure(self, settings: DigitizerSettings) -> DigitizerSettings:
        channels = tuple(int(self._literal(channel)) for channel in settings.channels)
        self._read_back, self._link_verified = None, False
        self._read_back = self._configure(replace(settings, channels=channels))
        return self._read_back

    def arm(self, segments: int) -> int:
        if segments < 1:
            raise self._error(f"cannot take a burst of {segments} segments.")
        self._burst_length = min(segments, self._set_segment_count(segments))
        self._start_acquisition()
        deadline = time.monotonic() + self.timeout_s
        while not self._is_armed():
            if time.monotonic() > deadline:
                raise self._error(f"did not arm within {self.timeout_s:g} s.")
            time.sleep(0.002)
        return self._burst_length

    def resume(self, settings: DigitizerSettings, segments: int) -> None:
        self._read_back, self._burst_length, self._link_verified = settings, segments, False

    def stop(self) -> int:
        self._stop_acquisition()
        return min(self._acquired_count(), self._burst_length)

    def read(self, first: int = 0) -> Iterator[Segments]:
        settings, acquired = self._settings, self._acquired_count()
        if first >= (stop := min(acquired, self._burst_length)):
            return
        metadata = self._read_metadata(acquired)
        self._check_metadata(metadata, acquired)
        check_copy = self._read_check_copy(first, stop)
        step = max(_CHUNK_SAMPLES // (settings.samples * len(settings.channels)), 1)
        for codes in self._read_codes(first, stop, step):
            if check_copy is not None:
                self._compare(check_copy, codes)
                check_copy = None
            span = slice(first, first := first + len(codes))
            yield Segments(
                codes,
                metadata.volts_per_code,
                metadata.offset_v,
                metadata.time_s[span],
                metadata.delay_s[span],
                self._clipped(codes, metadata),
                metadata.clock_s,
            )

    @property
    def _settings(self) -> DigitizerSettings:
        if not self._read_back:
            raise self._error("has not been configured.")
        return self._read_back

    def _choose_rate(self, header: str, min_hz: float) -> None:
        """Set a sample rate of at least `min_hz`. Models may round down, so retry with more."""
        for attempt in range(_MAX_RATE_TRIES):
            self._set(f"{header} {self._literal(min_hz * _RATE_FACTOR**attempt)}")
            if self._number(f"{header}?") >= min_hz * (1 - 1e-12):
                return
        raise self._error(f"cannot sample at {min_hz:g} Hz.")

    def _check_metadata(self, metadata: Metadata, acquired: int) -> None:
        if not math.isclose(metadata.step_s * self._settings.sample_rate_hz, 1, rel_tol=1e-4):
            raise self._error(
                f"has samples {metadata.step_s:g} s apart, though it was set to "
                f"{self._settings.sample_rate_hz:g} Hz. Has someone changed its settings?"
            )
        if not len(metadata.time_s) == len(metadata.delay_s) == acquired:
            raise self._error(f"did not give a trigger time for each of its {acquired} segments.")
        if not (np.diff(metadata.time_s) > 0).all():
            raise self._error("gave trigger times that do not rise.")
        if min(metadata.volts_per_code) <= 0:
            raise self._error(f"gave a scale of {min(metadata.volts_per_code):g} V a code.")

    def _read_check_copy(self, first: int, stop: int) -> NDArray[np.int16] | None:
        """Fetch the first few segments an extra time, once after each `configure`.

        Blocks carry no checksum, so comparing two copies is the only way to detect corruption.
        """
        if self._link_verified:
            return None
        count = min(math.ceil(_CHECK_SAMPLES / self._settings.samples), _CHECK_SEGMENTS)
        (codes,) = self._read_codes(first, min(first + count, stop), count)
        return codes

    def _compare(self, once: NDArray[np.int16], again: NDArray[np.int16]) -> None:
        if wrong := np.count_nonzero(once[: len(again)] != again[: len(once)]):
            raise self._error(
                f"corrupts samples on their way out: two downloads of the same {once.size} "
                f"differ in {wrong}. Restart it, or try another kind of link."
            )
        self._link_verified = True

    def _clipped(self, codes: NDArray[np.int16], metadata: Metadata) -> NDArray[np.bool_]:
        """Flag segments that reach full scale. That includes any model's overrange codes."""
        clipped = np.zeros(len(codes), bool)
        for index, scale_v in enumerate(metadata.volts_per_code):
            channel = np.ascontiguousarray(codes[:, :, index])  # for speed
            for extreme in (channel.min(axis=1), channel.max(axis=1)):
                volts = extreme * scale_v + metadata.offset_v[index]
                clipped |= np.abs(volts) >= _CLIP_FRACTION * self._settings.range_v / 2
                clipped |= np.abs(extreme * 1.0) >= _CLIP_FRACTION * 2**15
        return clipped

    def _expect_block(self, size: int) -> None:
        if (announced := self._read_block_header()) != size:
            self.close()
            raise self._error(f"sent a block of {announced} bytes where {size} were due.")

    def _read_blocks(self, records: Iterable[NDArray[np.int16]]) -> None:
        """Read a reply that holds one binary block for each of `records`, into them."""
        for record in records:
            self._expect_block(record.nbytes)
            self._read_into(record.data.cast("B"))
        self._reply_pending = False

    @abstractmethod
    def _configure(self, settings: DigitizerSettings) -> DigitizerSettings: ...

    @abstractmethod
    def _set_segment_count(self, segments: int) -> int:
        """Request a burst of `segments`, and return the count that the scope accepted."""

    @abstractmethod
    def _start_acquisition(self) -> None: ...

    @abstractmethod
    def _is_armed(self) -> bool:
        """Whether the scope is waiting for a trigger, or has already had one."""

    @abstractmethod
    def _stop_acquisition(self) -> None: ...

    @abstractmethod
    def _acquired_count(self) -> int:
        """The number of segments in the scope's memory."""

    @abstractmethod
    def _read_metadata(self, acquired: int) -> Metadata:
        """Set the download format, which another client may have changed, and read the metadata."""

    @abstractmethod
    def _read_codes(self, first: int, stop: int, step: int) -> Iterator[NDArray[np.int16]]:
        """Yield codes [segment, sample, channel] from `first` to `stop`, about `step` at a time."""
