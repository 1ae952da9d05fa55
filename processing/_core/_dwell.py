"""Slow time: where the pulses lie on an even grid about mid-dwell."""

from dataclasses import dataclass

import numpy as np

from .._numerics import FloatArray
from ._history import PhaseHistory

MAX_PIXELS = 2**27  # of one image: a gigabyte of complex64


@dataclass(frozen=True, eq=False)
class Dwell:
    """`times_s` count from mid-dwell, and span `slots` pulse intervals, gaps included."""

    times_s: FloatArray
    interval_s: float
    slots: int

    @classmethod
    def of(cls, history: PhaseHistory) -> "Dwell":
        """Refuses gaps so long that the image, at two pixels a cell, would not fit in memory."""
        dwell = cls.unchecked(history)
        cells = dwell.slots * len(history.frequencies_hz)
        if cells > max(MAX_PIXELS // 2**2, history.samples.size):
            raise ValueError(
                f"{history.pulses} pulses {dwell.interval_s:.3g} s apart lie scattered over "
                f"{dwell.seconds:.6g} s, too long for one image; select a stretch without the gaps"
            )
        return dwell

    @classmethod
    def unchecked(cls, history: PhaseHistory) -> "Dwell":
        elapsed_s = history.times_s - history.times_s[0]
        steps = int(np.rint(np.diff(elapsed_s) / history.pulse_interval_s).sum())
        interval_s = float(elapsed_s[-1]) / steps if steps else history.pulse_interval_s
        return cls(elapsed_s - (steps + 1) // 2 * interval_s, interval_s, steps + 1)

    @property
    def seconds(self) -> float:
        return self.slots * self.interval_s

    @property
    def consecutive(self) -> np.typing.NDArray[np.bool_]:
        """Shape (pulses - 1,): whether each pulse follows the one before without a gap."""
        return np.rint(np.diff(self.times_s) / self.interval_s) <= 1


def sweep_times_s(history: PhaseHistory) -> FloatArray:
    """When each frequency is sampled, from the time of its pulse."""
    count = len(history.frequencies_hz)
    return (np.arange(count) - count // 2) * history.step_interval_s
