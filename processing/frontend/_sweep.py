"""The inputs of a front end: the transmitted sweep and the digitizer's samples."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .._core import round_trip_s
from .._numerics import FloatArray


@dataclass(frozen=True)
class Sweep:
    """One pass over the band, linear or in steps.

    Attributes:
        carrier_hz: The centre of the band.
        bandwidth_hz: The width of the band.
        duration_s: The time that the pass takes.
        falling: Whether it runs from the highest frequency down.
    """

    carrier_hz: float
    bandwidth_hz: float
    duration_s: float
    falling: bool = False

    @property
    def rate_hz_s(self) -> float:
        """The chirp rate in hertz per second, negative for a falling sweep."""
        return self.bandwidth_hz / self.duration_s * (-1 if self.falling else 1)


@dataclass(frozen=True, eq=False)
class Sampled:
    """A digitizer's samples.

    Attributes:
        samples: Real or complex, shape (pulses, samples).
        rate_hz: Samples a second.
        times_s: When each pulse's sweep starts, shape (pulses,).
        delay_s: From the start of each sweep to its first sample, shape (pulses,).
        averaging: Whether each sample is the mean over one sample interval, centred on it, as in
            an oscilloscope's high-resolution mode. The front ends then take out its droop.
    """

    samples: NDArray[Any]
    rate_hz: float
    times_s: FloatArray
    delay_s: FloatArray
    averaging: bool = False


def sampling_gain(sampled: Sampled, frequency_hz: FloatArray) -> NDArray[np.float32]:
    """The digitizer's gain at each frequency. Beyond half the sample rate it is held level."""
    cycles = np.clip(frequency_hz / sampled.rate_hz, -0.5, 0.5)
    return np.sinc(cycles * sampled.averaging).astype(np.float32)


def quick_length(count: int) -> int:
    """A fast FFT length of at most `count`. Short lengths are kept, so as to lose no bandwidth."""
    return fft.prev_fast_len(count) if count > 4096 else count


def gate_bins(near_m: float, far_m: float, bandwidth_hz: float, available: int) -> NDArray[np.int_]:
    """The range bins that span a gate, counted from its middle, in the order of an FFT."""
    if not far_m > near_m:
        raise ValueError(f"the range gate must end beyond its start, not {near_m} to {far_m} m")
    needed = int(np.ceil(round_trip_s(far_m - near_m) * bandwidth_hz - 1e-6))
    count = min(fft.next_fast_len(max(needed, 8)), available)
    return fft.ifftshift(np.arange(count) - count // 2)
