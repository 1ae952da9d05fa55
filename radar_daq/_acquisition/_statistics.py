"""Counting clipped pulses, missed triggers and gaps during a capture, for its warnings."""

import numpy as np

from .._config import format_quantity
from .._store import Pulses


class CaptureStatistics:
    def __init__(self, prf_hz: float, *, scan: bool) -> None:
        self.saved = 0
        self._prf_hz, self._scan = prf_hz, scan
        self._clipped = self._missed = self._gaps = 0
        self._gaps_s = 0.0
        self._last_s, self._last_burst = np.empty(0), np.empty(0, np.int32)

    def count(self, block: Pulses, saved: int) -> None:
        """Count a block that has just been written. `saved` is the total now on disk."""
        assert block.clipped is not None and block.burst is not None
        intervals_s = np.diff(np.concatenate([self._last_s, block.time_s]))
        between_bursts = np.diff(np.concatenate([self._last_burst, block.burst])) > 0
        periods = np.rint(intervals_s[~between_bursts] * self._prf_hz)
        self.saved = saved
        self._clipped += int(block.clipped.sum())
        self._missed += int(np.maximum(periods - 1, 0).sum())
        self._gaps += int(between_bursts.sum())
        self._gaps_s += float(intervals_s[between_bursts].sum())
        self._last_s, self._last_burst = block.time_s[-1:], block.burst[-1:]

    def warnings(self) -> tuple[str, ...]:
        found = []
        if self._clipped:
            found.append(
                f"{self._clipped} of {self.saved} pulses are clipped. Raise digitizer.range_v, "
                "or lower generator.power_dbm."
            )
        if self._missed:
            found.append(
                f"The digitizer missed {self._missed} triggers, which show as gaps in the pulse "
                "times. Check the trigger cable, or lower the PRF."
            )
        if self._gaps and not self._scan:
            found.append(
                f"The capture came in {self._gaps + 1} bursts, with gaps of "
                f"{format_quantity(self._gaps_s, 's', 3)} in all. An image uses one burst."
            )
        return tuple(found)
