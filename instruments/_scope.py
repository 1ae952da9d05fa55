"""An oscilloscope with segmented memory as a digitizer: all but the dialect."""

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

_PIECE_SAMPLES = 1 << 21
_REREAD_SAMPLES, _REREAD_SEGMENTS = 1 << 16, 256
_RATE_NUDGE, _MOST_NUDGES = 1.1, 12  # finer than any model's steps, and further than the widest
_CLIPPED_FROM = 0.999  # of the way to the screen's edge


@dataclass(frozen=True, eq=False)
class Contents:
    """All that the scope says of a burst, but for its samples."""

    step_s: float
    volts_per_code: tuple[float, ...]
    offset_v: tuple[float, ...]
    time_s: NDArray[np.float64]
    delay_s: NDArray[np.float64]
    clock_s: float | None = None


def interleaved(codes: NDArray[np.int16]) -> NDArray[np.int16]:
    """From [channel, segment, sample] to [segment, sample, channel]."""
    if len(codes) == 1:
        return np.ascontiguousarray(codes[0, :, :, None])
    return np.stack(list(codes), axis=-1)


class Scope(ScpiDriver, Digitizer):
    """The trigger is on the auxiliary input, and the channels are DC-coupled into 50 ohms."""

    title = "digitizer"

    _chosen: DigitizerSettings | None = None
    _length = 0  # of the burst, as promised by `arm`
    _link_is_proven = False

    def configure(self, settings: DigitizerSettings) -> DigitizerSettings:
        channels = tuple(int(self._literal(channel)) for channel in settings.channels)
        self._chosen, self._link_is_proven = None, False
        self._chosen = self._configure(replace(settings, channels=channels))
        return self._chosen

    def arm(self, segments: int) -> int:
        if segments < 1:
            raise self._error(f"cannot take a burst of {segments} segments.")
        self._length = min(segments, self._make_room(segments))
        self._start()
        deadline = time.monotonic() + self.timeout_s
        while not self._is_armed():
            if time.monotonic() > deadline:
                raise self._error(f"did not arm within {self.timeout_s:g} s.")
            time.sleep(0.002)
        return self._length

    def stop(self) -> int:
        self._halt()
        return min(self._held(), self._length)

    def read(self, first: int = 0) -> Iterator[Segments]:
        settings, held = self._settings, self._held()
        if first >= (stop := min(held, self._length)):
            return
        contents = self._contents(held)
        self._judge(contents, held)
        reread = self._reread(first, stop)
        step = max(_PIECE_SAMPLES // (settings.samples * len(settings.channels)), 1)
        for codes in self._codes(first, stop, step):
            if reread is not None:
                self._compare(reread, codes)
                reread = None
            span = slice(first, first := first + len(codes))
            yield Segments(
                codes,
                contents.volts_per_code,
                contents.offset_v,
                contents.time_s[span],
                contents.delay_s[span],
                self._clipped(codes, contents),
                contents.clock_s,
            )

    @property
    def _settings(self) -> DigitizerSettings:
        if not self._chosen:
            raise self._error("has not been configured.")
        return self._chosen

    def _choose_rate(self, header: str, least_hz: float) -> None:
        """Models round a rate each in their own way, so ask for more until it is enough."""
        for nudges in range(_MOST_NUDGES):
            self._set(f"{header} {self._literal(least_hz * _RATE_NUDGE**nudges)}")
            if self._number(f"{header}?") >= least_hz * (1 - 1e-12):
                return
        raise self._error(f"cannot sample at {least_hz:g} Hz.")

    def _judge(self, contents: Contents, held: int) -> None:
        if not math.isclose(contents.step_s * self._settings.sample_rate_hz, 1, rel_tol=1e-4):
            raise self._error(
                f"has samples {contents.step_s:g} s apart, though it was set to "
                f"{self._settings.sample_rate_hz:g} Hz. Has someone changed its settings?"
            )
        if not len(contents.time_s) == len(contents.delay_s) == held:
            raise self._error(f"did not give a trigger time for each of its {held} segments.")
        if not (np.diff(contents.time_s) > 0).all():
            raise self._error("gave trigger times that do not rise.")
        if min(contents.volts_per_code) <= 0:
            raise self._error(f"gave a scale of {min(contents.volts_per_code):g} V a code.")

    def _reread(self, first: int, stop: int) -> NDArray[np.int16] | None:
        """Blocks carry no checksum, so the start of a set-up's first download is fetched twice."""
        if self._link_is_proven:
            return None
        count = min(math.ceil(_REREAD_SAMPLES / self._settings.samples), _REREAD_SEGMENTS)
        (codes,) = self._codes(first, min(first + count, stop), count)
        return codes

    def _compare(self, once: NDArray[np.int16], again: NDArray[np.int16]) -> None:
        if wrong := np.count_nonzero(once[: len(again)] != again[: len(once)]):
            raise self._error(
                f"corrupts samples on their way out: two downloads of the same {once.size} "
                f"differ in {wrong}. Restart it, or try another kind of link."
            )
        self._link_is_proven = True

    def _clipped(self, codes: NDArray[np.int16], contents: Contents) -> NDArray[np.bool_]:
        """Whatever codes a model has for overrange, they lie at or beyond the screen's edge."""
        clipped = np.zeros(len(codes), bool)
        for index, scale_v in enumerate(contents.volts_per_code):
            channel = np.ascontiguousarray(codes[:, :, index])  # for speed
            for extreme in (channel.min(axis=1), channel.max(axis=1)):
                volts = extreme * scale_v + contents.offset_v[index]
                clipped |= np.abs(volts) >= _CLIPPED_FROM * self._settings.range_v / 2
                clipped |= np.abs(extreme * 1.0) >= _CLIPPED_FROM * 2**15
        return clipped

    def _expect_block(self, size: int) -> None:
        if (announced := self._block_size()) != size:
            self.close()
            raise self._error(f"sent a block of {announced} bytes where {size} were due.")

    def _read_blocks(self, records: Iterable[NDArray[np.int16]]) -> None:
        """A reply of one block for each record."""
        for record in records:
            self._expect_block(record.nbytes)
            self._read_into(record.data.cast("B"))
        self._owed = False

    @abstractmethod
    def _configure(self, settings: DigitizerSettings) -> DigitizerSettings: ...

    @abstractmethod
    def _make_room(self, segments: int) -> int:
        """Ask for a burst of this length, and return the length it chose."""

    @abstractmethod
    def _start(self) -> None: ...

    @abstractmethod
    def _is_armed(self) -> bool:
        """Also true once it has triggered."""

    @abstractmethod
    def _halt(self) -> None: ...

    @abstractmethod
    def _held(self) -> int: ...

    @abstractmethod
    def _contents(self, held: int) -> Contents:
        """Also sets the format of the download, which anybody may have changed."""

    @abstractmethod
    def _codes(self, first: int, stop: int, step: int) -> Iterator[NDArray[np.int16]]:
        """[segment, sample, channel], `step` segments at a time."""
