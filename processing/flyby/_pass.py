"""The geometry of straight flight."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from .._arrays import FloatArray
from .._rotation import Rotation

_STRAIGHTEST = 0.002


@dataclass(frozen=True)
class StraightPass:
    """Flight at a steady speed along a line (Song eq. 5). Times count from mid-dwell."""

    speed_m_s: float
    closest_range_m: float
    closest_time_s: float

    @classmethod
    def fit(cls, times_s: FloatArray, range_m: FloatArray) -> StraightPass | None:
        """The pass nearest to a range history, whose square is a parabola.

        None where no straight flight would bend the history that way.
        """
        if len(times_s) < 3 or range_m.min() <= 0:
            return None
        parabola = Polynomial.fit(times_s, range_m**2, 2)
        level, slope, bend = (float(parabola.deriv(order)(0)) for order in range(3))
        if bend <= 0 or 2 * level * bend <= slope**2:
            return None
        return cls((bend / 2) ** 0.5, (level - slope**2 / (2 * bend)) ** 0.5, -slope / bend)

    def range_m(self, times_s: FloatArray) -> FloatArray:
        return np.hypot(self.closest_range_m, self.speed_m_s * (times_s - self.closest_time_s))


def line_of_sight(straight: StraightPass, times_s: FloatArray, motion_m: FloatArray) -> Rotation:
    """Its turn during a pass, for a target whose range really changed by `motion_m`.

    A steady swerve cannot be told from speed. The rate's error takes it to be as large as the
    swerves that do show.
    """
    range_m = float(straight.range_m(np.zeros(1))[0])
    rate = straight.speed_m_s * straight.closest_range_m / range_m**2
    swerve = Polynomial.fit(times_s, motion_m - straight.range_m(times_s), min(4, len(times_s) - 1))
    error = np.sqrt(np.mean(swerve.deriv(2)(times_s) ** 2)) / (2 * rate * range_m)
    along_m = straight.speed_m_s * (np.r_[0, times_s] - straight.closest_time_s)
    aspect_rad = np.arctan2(along_m, straight.closest_range_m)
    clock_s = (aspect_rad[1:] - aspect_rad[0]) / rate
    error = float(np.hypot(error, _STRAIGHTEST * rate))
    assumed = ("The scale in metres takes the flight to be straight and steady.",)
    return Rotation(clock_s, rate, error, range_m, assumed=assumed)
