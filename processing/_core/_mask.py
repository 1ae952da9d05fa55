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
        """Read the mask on other axes, by the nearest sample.

        Args:
            times_s: Shape (pulses,).
            frequencies_hz: Shape (frequencies,).

        Returns:
            True where a sample is missing or spoilt, shape (pulses, frequencies).
        """
        rows = _nearest(self.times_s, times_s)
        return self.missing[rows][:, _nearest(self.frequencies_hz, frequencies_hz)]


def _nearest(axis: FloatArray, values: FloatArray) -> NDArray[np.intp]:
    return np.searchsorted((axis[1:] + axis[:-1]) / 2, values)
