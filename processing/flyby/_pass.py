"""The geometry of straight flight."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from .._numerics import FloatArray
from .._rotation import Rotation

TREND_ORDER = 4  # of the polynomial that smooths a range history before it is differentiated
_MIN_RATE_ERROR = 0.002  # relative: no flight is taken to be straighter than this


@dataclass(frozen=True)
class StraightPass:
    """Flight at a steady speed along a line (Song eq. 5).

    Attributes:
        speed_m_s: Along the line.
        closest_range_m: The range at the closest approach.
        closest_time_s: When that is, from mid-dwell.
    """

    speed_m_s: float
    closest_range_m: float
    closest_time_s: float

    @classmethod
    def fit(cls, times_s: FloatArray, range_m: FloatArray) -> StraightPass | None:
        """The pass nearest to a range history, whose square is a parabola.

        Args:
            times_s: Seconds from mid-dwell, shape (pulses,).
            range_m: Metres from the antenna, of the same shape.

        Returns:
            The pass, or None where no straight flight would give such a history.
        """
        if len(times_s) <= 2 or range_m.min() <= 0:
            return None
        parabola = Polynomial.fit(times_s, range_m**2, 2)
        level, slope, bend = (float(parabola.deriv(order)(0)) for order in (0, 1, 2))
        if bend <= 0 or 2 * level * bend <= slope**2:
            return None
        return cls((bend / 2) ** 0.5, (level - slope**2 / (2 * bend)) ** 0.5, -slope / bend)

    def range_m(self, times_s: FloatArray) -> FloatArray:
        """The range history of this pass.

        Args:
            times_s: Seconds from mid-dwell, of any shape.

        Returns:
            Metres from the antenna, of the same shape.
        """
        return np.hypot(self.closest_range_m, self.speed_m_s * (times_s - self.closest_time_s))


def pass_rotation(straight: StraightPass, times_s: FloatArray, motion_m: FloatArray) -> Rotation:
    """The turn of the line of sight, for a target whose measured change of range is `motion_m`.

    A steady sideways acceleration cannot be told from speed. For the rate's error it is taken to
    be as large as the accelerations that do show.
    """
    range_m = float(straight.range_m(np.zeros(1))[0])
    rate = straight.speed_m_s * straight.closest_range_m / range_m**2
    order = min(TREND_ORDER, len(times_s) - 1)
    swerve = Polynomial.fit(times_s, motion_m - straight.range_m(times_s), order)
    error = np.sqrt(np.mean(swerve.deriv(2)(times_s) ** 2)) / (2 * rate * range_m)
    along_m = straight.speed_m_s * (np.r_[0, times_s] - straight.closest_time_s)
    aspect_rad = np.arctan2(along_m, straight.closest_range_m)
    warped_time_s = (aspect_rad[1:] - aspect_rad[0]) / rate
    error = float(np.hypot(error, _MIN_RATE_ERROR * rate))
    assumptions = ("The scale in metres takes the flight to be straight and steady.",)
    return Rotation(warped_time_s, rate, error, range_m, assumptions=assumptions)
