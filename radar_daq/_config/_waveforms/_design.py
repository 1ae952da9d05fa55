"""What every waveform works out: the AWG's samples, and the interval to digitize."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ._model import Waveform

SPEED_OF_LIGHT_M_S = 299_792_458.0
REARM_S = 10e-6  # a record ends this long before the next trigger, or the digitizer misses it
_BLOCK_SAMPLES = 1 << 14  # working arrays of this length stay in the processor's cache

Period = tuple[NDArray[np.complex64], list[NDArray[np.bool_]]]


@dataclass(frozen=True)
class Clock:
    """The AWG's sample rate, and the number of samples that its lengths are a multiple of."""

    rate_hz: float
    length_step: int

    def length(self, duration_s: float) -> int:
        """The allowed number of samples that comes nearest to a duration."""
        return self.length_step * max(round(duration_s * self.rate_hz / self.length_step), 1)


@dataclass(frozen=True)
class Window:
    """The ranges to record."""

    near_m: float
    far_m: float

    @property
    def near_s(self) -> float:
        return 2 * self.near_m / SPEED_OF_LIGHT_M_S

    @property
    def far_s(self) -> float:
        return 2 * self.far_m / SPEED_OF_LIGHT_M_S


@dataclass(frozen=True)
class Design:
    """A waveform fitted to a clock and a range window."""

    waveform: Waveform
    period_samples: int
    synthesise: Callable[[], Period]  # I/Q and markers; called once the size has been checked
    record_from_s: float  # after the trigger
    record_to_s: float
    min_rate_hz: float  # a digitizer at or below this aliases
    default_rate_hz: float
    channel_counts: tuple[int, ...]  # digitizer channels allowed; the default first
    figures: Mapping[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def write_chirp(
    iq: NDArray[np.complex64], first: float, last: float, start_cycles: float = 0.0
) -> None:
    """Fill `iq` with a sweep from frequency `first` to `last`, both in cycles a sample."""
    for start in range(0, len(iq), _BLOCK_SAMPLES):
        block = iq[start : start + _BLOCK_SAMPLES]
        n = np.arange(start, start + len(block), dtype=float)
        cycles = start_cycles + n * (first + n * ((last - first) / len(iq) / 2))
        # Whole cycles are removed first, so float32 is precise enough.
        angle = (2 * np.pi * (cycles - np.rint(cycles))).astype(np.float32)
        block.real, block.imag = np.cos(angle), np.sin(angle)


def marker(period: int, start: int, stop: int) -> NDArray[np.bool_]:
    """A marker that is high from sample `start` up to `stop`. A negative `start` wraps round."""
    high = np.zeros(period, bool)
    high[: stop - start] = True
    return np.roll(high, start)


def trigger(period: int) -> NDArray[np.bool_]:
    return marker(period, 0, min(period // 2, 4800))
