"""Where a target's scatterers are. The antenna is the origin: x right, y ahead, z up."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._settings import Target, Turn
from ._numbers import SPEED_OF_LIGHT_M_S, Floats, normal_per_pulse

_TONES = 6


@dataclass(frozen=True)
class RandomProcess:
    """Smooth random functions of time with zero mean and unit variance, as sums of sinusoids."""

    rates_rad_s: Floats  # [function, tone]
    phases_rad: Floats

    @classmethod
    def draw(cls, count: int, top_hz: float, random: np.random.Generator) -> Self:
        """Draw `count` functions, with one tone in each equal band from 0.2 to 1 times `top_hz`."""
        spread = (np.arange(_TONES) + random.random((count, _TONES))) / _TONES
        rates_rad_s = 2 * np.pi * top_hz * (0.2 + 0.8 * spread)
        return cls(rates_rad_s, 2 * np.pi * random.random(spread.shape))

    def at(self, times_s: Floats) -> Floats:
        """The functions' values, shape [*times, function]."""
        phases_rad = times_s[..., None, None] * self.rates_rad_s + self.phases_rad
        return np.sqrt(2 / _TONES) * np.sin(phases_rad).sum(axis=-1)

    def fading(self, times_s: Floats, spread_db: float) -> Floats:
        """Fading amplitudes whose level varies by `spread_db` rms, and whose mean power is one."""
        nepers = spread_db * np.log(10) / 20
        mean_power = np.i0(2 * nepers * np.sqrt(2 / _TONES)) ** _TONES
        return np.exp(nepers * self.at(times_s)) / np.sqrt(mean_power)


class Motion:
    """A target's translation and rotation, with time counted from the scene's epoch."""

    def __init__(self, target: Target, random: np.random.Generator) -> None:
        self._target = target
        self._gusts = RandomProcess.draw(3, target.buffeting_hz, random)
        self._jitter_seed = int(random.integers(2**63))

    def ranges_m(
        self, positions_at: Callable[[Floats], Floats], antenna_m: Floats, times_s: Floats
    ) -> Floats:
        """Ranges [pulse, n, scatterer] for echoes received at `times_s` [pulse, n].

        `positions_at` gives the scatterers in the target's frame at such times: [scatterer, 3] if
        they are fixed to it, or else [pulse, n, scatterer, 3].
        """
        target = self._target
        distance_m = np.linalg.norm(self._centre_m(times_s) - antenna_m, axis=-1)
        times_s = times_s - distance_m / SPEED_OF_LIGHT_M_S  # when the wave met the target
        x, y, z = np.moveaxis(self._centre_m(times_s) - antenna_m, -1, 0)
        # Turning the line of sight into the target's frame is cheaper than turning the target.
        x, y = _rotated(x, y, np.radians(target.course_deg) + _angle_rad(target.yaw, times_s))
        z, y = _rotated(z, y, _angle_rad(target.pitch, times_s))
        x, z = _rotated(x, z, _angle_rad(target.roll, times_s))
        sight_m, positions_m = np.stack([x, y, z], axis=-1), positions_at(times_s)
        along_m2 = np.einsum("...i,...si->...s", sight_m, positions_m, optimize=True)
        squares_m2 = (sight_m**2).sum(axis=-1, keepdims=True) + (positions_m**2).sum(axis=-1)
        ranges_m = np.sqrt(np.maximum(squares_m2 + 2 * along_m2, 0))
        vibration_m = target.vibration_m * np.sin(2 * np.pi * target.vibration_hz * times_s)
        return ranges_m + vibration_m[..., None]

    def jitter_m(self, triggers_s: Floats) -> Floats:
        """A random range error for each pulse."""
        if not self._target.jitter_m:
            return np.zeros(len(triggers_s))
        return self._target.jitter_m * normal_per_pulse([self._jitter_seed], triggers_s)

    def _centre_m(self, times_s: Floats) -> Floats:
        target = self._target
        course_rad = np.radians(target.course_deg)
        run_m = times_s * (target.speed_m_s + target.acceleration_m_s2 * times_s / 2)
        return (
            position_at_epoch_m(target)
            + run_m[..., None] * np.array([np.sin(course_rad), np.cos(course_rad), 0])
            + target.buffeting_m * self._gusts.at(times_s)
        )


def position_at_epoch_m(target: Target) -> Floats:
    elevation_rad = np.radians(target.elevation_deg)
    return target.range_m * np.array([0, np.cos(elevation_rad), np.sin(elevation_rad)])


def antenna_seen_from_turntable_m(centre: Target, angle_deg: float) -> Floats:
    """The antenna's position in the frame of a scene turned clockwise about `centre`."""
    pivot_m, angle_rad = position_at_epoch_m(centre)[1], np.radians(angle_deg)
    return pivot_m * np.array([np.sin(angle_rad), 1 - np.cos(angle_rad), 0])


def _angle_rad(turn: Turn, times_s: Floats) -> Floats:
    swing_deg = turn.swing_deg * np.sin(2 * np.pi * times_s / turn.period_s)
    steady_rad = times_s * (turn.rate_rad_s + turn.acceleration_rad_s2 * times_s / 2)
    return np.radians(turn.angle_deg + swing_deg) + steady_rad


def _rotated(first: Floats, second: Floats, angle_rad: Floats) -> tuple[Floats, Floats]:
    cos, sin = np.cos(angle_rad), np.sin(angle_rad)
    return first * cos - second * sin, first * sin + second * cos
