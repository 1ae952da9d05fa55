"""How a target turns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from .._arrays import SPEED_OF_LIGHT_M_S, FloatArray, phasor
from .._extent import Box
from .._history import PhaseHistory
from .._spectra import Dwell, by_angle

# A rate less certain than this share of itself gives no scale in metres.
_CERTAIN = 0.1


@dataclass(frozen=True, eq=False)
class Rotation:
    """The turn since mid-dwell is `rate_rad_s * clock_s`.

    Attributes:
        clock_s: Shape (pulses,). Time as the turn keeps it: zero at mid-dwell, where it runs at
            one second a second.
        rate_rad_s: At mid-dwell, and never negative, since cross-range grows with Doppler. Zero
            where the data show no sign of it.
        rate_error_rad_s: Its standard error.
        pivot_m: The absolute range that the turn is taken about; by default the reference range.
        drift_m: Shape (pulses,). How far the echo's envelope strays from a turn about that range
            and zero Doppler.
        drift_rad: The same for its phase at the carrier.
        box: Where the search found the target.
        details: Further estimates, by name.
        assumed: What the rate rests on, for the user, where that is not the data alone.
    """

    clock_s: FloatArray
    rate_rad_s: float
    rate_error_rad_s: float = 0.0
    pivot_m: float | None = None
    drift_m: FloatArray | None = None
    drift_rad: FloatArray | None = None
    box: Box | None = None
    details: Mapping[str, float] = field(default_factory=dict)
    assumed: tuple[str, ...] = ()

    @classmethod
    def known(cls, history: PhaseHistory) -> Rotation | None:
        """The rotation that the history's own angles give, if it has any and they change."""
        if history.angles_rad is None or np.ptp(history.angles_rad) == 0:
            return None
        angles_rad, times_s = np.unwrap(history.angles_rad), Dwell.unchecked(history).times_s
        middle_rad = float(np.interp(0, times_s, angles_rad))
        rate = float(np.ptp(angles_rad) / np.ptp(times_s))
        sense = 1 if angles_rad[-1] >= angles_rad[0] else -1
        return cls(sense * (angles_rad - middle_rad) / rate, rate)

    @classmethod
    def unknown(cls, history: PhaseHistory) -> Rotation:
        """A steady turn too slow to show."""
        return cls(Dwell.of(history).times_s, 0.0, np.inf)

    @property
    def angles_rad(self) -> FloatArray:
        return self.rate_rad_s * self.clock_s

    @property
    def has_scale(self) -> bool:
        """Whether the rate is certain enough to give cross-range in metres."""
        return self.rate_error_rad_s < _CERTAIN * self.rate_rad_s

    @property
    def estimates(self) -> dict[str, float]:
        if not self.has_scale:
            return dict(self.details)
        return {
            "rotation_rate_rad_s": self.rate_rad_s,
            "rotation_rate_error_rad_s": self.rate_error_rad_s,
            "aspect_change_rad": float(np.ptp(self.angles_rad)),
            "cross_range_relative_error": self.rate_error_rad_s / self.rate_rad_s,
            **self.details,
        }

    @property
    def notes(self) -> tuple[str, ...]:
        if self.has_scale:
            return self.assumed
        why = (
            f"the data give the rotation rate only to {self.rate_error_rad_s / self.rate_rad_s:.0%}"
            if self.rate_error_rad_s < self.rate_rad_s
            else "the data do not show the rotation rate"
        )
        return (
            f"Cross-range stays in Doppler: {why}. That takes a wider turn, or more distinct "
            "scatterers spread in range.",
        )

    def cross_range_m(self, doppler_hz: FloatArray, wavelength_m: float) -> FloatArray | None:
        return doppler_hz * wavelength_m / (2 * self.rate_rad_s) if self.has_scale else None

    def centred(self, history: PhaseHistory) -> PhaseHistory:
        """The history without the drift. Ranges and Dopplers at mid-dwell stay as they were."""
        if self.clock_s.shape != (history.pulses,):
            raise ValueError(
                f"the rotation describes {len(self.clock_s)} pulses, but the history has "
                f"{history.pulses}; estimate it from the same pulses"
            )
        if self.drift_m is None or self.drift_rad is None:
            return history
        offsets_hz = history.frequencies_hz - history.carrier_hz
        turns = np.outer(self.drift_m * (2 / SPEED_OF_LIGHT_M_S), offsets_hz)
        turns -= self.drift_rad[:, None] / (2 * np.pi)
        return replace(history, samples=history.samples * phasor(turns))


def look(clock_s: FloatArray, rate_rad_s: float) -> tuple[FloatArray, FloatArray]:
    """sin(turn) / rate, in seconds, and cos(turn). Both stay finite as the rate goes to zero."""
    angles_rad = rate_rad_s * clock_s
    return clock_s * np.sinc(angles_rad / np.pi), np.cos(angles_rad)


def steady(history: PhaseHistory) -> PhaseHistory:
    """The history in order of its known angles, at times in step with them."""
    known = Rotation.known(history)
    return by_angle(history, known.clock_s) if known else history
