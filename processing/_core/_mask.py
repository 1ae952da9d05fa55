"""What a phase history has lost."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._numerics import FloatArray


@dataclass(frozen=True, eq=False)
class Mask:
    """The samples that are missing or spoilt. It has its own axes, so it outlasts any cut.

    Attributes:
        missing: True for each such sample, shape (pulses, frequencies).
        times_s: Of its rows.
        frequencies_hz: Of its columns.
        notch_hz: Dopplers up to this, on either side of zero, were removed with the clutter.
    """

    missing: NDArray[np.bool_]
    times_s: FloatArray
    frequencies_hz: FloatArray
    notch_hz: float = 0.0

    def at(self, times_s: FloatArray, frequencies_hz: FloatArray) -> NDArray[np.bool_]:
        """Read the mask on other axes.

        A range gate leaves fewer frequencies, and spreads a loss over the two on either side of it.

        Args:
            times_s: Shape (pulses,).
            frequencies_hz: Shape (frequencies,).

        Returns:
            True where a sample is missing or spoilt, shape (pulses, frequencies).
        """
        missing = self.missing[np.searchsorted((self.times_s[1:] + self.times_s[:-1]) / 2, times_s)]
        if np.array_equal(frequencies_hz, self.frequencies_hz):
            return missing
        own_hz, new_hz = (axis[1] - axis[0] for axis in (self.frequencies_hz, frequencies_hz))
        reach_hz = new_hz - own_hz / 2
        edges = np.searchsorted(
            self.frequencies_hz, np.add.outer([-reach_hz, reach_hz], frequencies_hz)
        )
        counts = np.pad(np.cumsum(missing, axis=1, dtype=np.int32), ((0, 0), (1, 0)))
        return counts[:, edges[1]] > counts[:, edges[0]]
