"""The geometry of straight flight."""

from __future__ import annotations

from collections.abc import Mapping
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

    @classmethod
    def named_in(cls, estimates: Mapping[str, float]) -> StraightPass | None:
        """The pass that `doppler_history` found, from its estimates."""
        names = cls.__dataclass_fields__
        return (
            cls(*(estimates[name] for name in names)) if names.keys() <= estimates.keys() else None
        )

    def range_m(self, times_s: FloatArray) -> FloatArray:
        return np.hypot(self.closest_range_m, self.speed_m_s * (times_s - self.closest_time_s))

    def aspect_rad(self, times_s: FloatArray) -> FloatArray:
        """The angle of the line of sight from broadside."""
        return np.arctan2(self.speed_m_s * (times_s - self.closest_time_s), self.closest_range_m)

    def rotation(self, times_s: FloatArray, motion_m: FloatArray) -> Rotation:
        """The turn of the line of sight, for a target whose range really changed by `motion_m`.

        A steady swerve cannot be told from speed. The rate's error takes it to be as large as
        the swerves that do show.
        """
        middle = np.zeros(1)
        range_m = float(self.range_m(middle)[0])
        rate = self.speed_m_s * self.closest_range_m / range_m**2
        swerve = Polynomial.fit(times_s, motion_m - self.range_m(times_s), min(4, len(times_s) - 1))
        error = np.sqrt(np.mean(swerve.deriv(2)(times_s) ** 2)) / (2 * rate * range_m)
        clock_s = (self.aspect_rad(times_s) - self.aspect_rad(middle)) / rate
        error = float(np.hypot(error, _STRAIGHTEST * rate))
        assumed = ("The scale in metres takes the flight to be straight and steady.",)
        return Rotation(clock_s, rate, error, range_m, assumed=assumed)
