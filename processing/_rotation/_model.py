"""How a target turns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from .._constants import SPEED_OF_LIGHT_M_S
from .._core import Dwell, PhaseHistory
from .._detection import Box
from .._numerics import FloatArray, phasor

_MAX_SCALE_ERROR = 0.1  # with a larger relative error of the rate, cross-range stays in Doppler
_SAME_ANGLE = 0.2  # of the mean step: closer angles count as one, since an encoder jitters
_ANGLE_SLACK = 0.01  # relative: a span or a step that is this near to another counts as equal
_MIN_DISTANCE_CELLS = 4  # an antenna this close to the centre would stand within its main lobe


@dataclass(frozen=True, eq=False)
class Rotation:
    """The turn since mid-dwell is `rate_rad_s * warped_time_s`.

    Attributes:
        warped_time_s: Shape (pulses,). The angle over the rate: the time at which a uniform
            rotation would reach that angle. At mid-dwell it is zero, and its slope is 1.
        rate_rad_s: At mid-dwell, and never negative, since cross-range grows with Doppler. Zero
            where the data show no sign of it.
        rate_error_rad_s: Its standard error.
        centre_m: The absolute range that the turn is taken about; by default the reference range.
        drift_m: Shape (pulses,). The translation of the envelope that is left over, beside a
            turn about that range and zero Doppler.
        drift_rad: The same for its phase at the carrier.
        box: Where the search found the target.
        details: Further estimates, by name.
        assumptions: What the rate rests on, for the user, where that is not the data alone.
    """

    warped_time_s: FloatArray
    rate_rad_s: float
    rate_error_rad_s: float = 0.0
    centre_m: float | None = None
    drift_m: FloatArray | None = None
    drift_rad: FloatArray | None = None
    box: Box | None = None
    details: Mapping[str, float] = field(default_factory=dict)
    assumptions: tuple[str, ...] = ()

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
        """A uniform rotation that is too slow to measure."""
        return cls(Dwell.of(history).times_s, 0.0, np.inf)

    @property
    def angles_rad(self) -> FloatArray:
        return self.rate_rad_s * self.warped_time_s

    @property
    def has_scale(self) -> bool:
        """Whether the rate is certain enough to give cross-range in metres."""
        return self.rate_error_rad_s < _MAX_SCALE_ERROR * self.rate_rad_s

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
            return self.assumptions
        why = (
            f"the data give the rotation rate only to {self.rate_error_rad_s / self.rate_rad_s:.0%}"
            if self.rate_error_rad_s < self.rate_rad_s
            else "the data do not show the rotation rate"
        )
        return (
            f"Cross-range stays in Doppler: {why}. That takes a wider turn, or more distinct "
            "scatterers spread in range.",
        )

    def centre_in(self, history: PhaseHistory) -> float:
        return history.reference_range_m if self.centre_m is None else self.centre_m

    def cross_range_m(self, doppler_hz: FloatArray, wavelength_m: float) -> FloatArray | None:
        return doppler_hz * wavelength_m / (2 * self.rate_rad_s) if self.has_scale else None

    def without_drift(self, history: PhaseHistory) -> PhaseHistory:
        """The history without the drift. Ranges and Dopplers at mid-dwell stay as they were."""
        if self.warped_time_s.shape != (history.pulses,):
            raise ValueError(
                f"the rotation describes {len(self.warped_time_s)} pulses, but the history has "
                f"{history.pulses}; estimate it from the same pulses"
            )
        if self.drift_m is None or self.drift_rad is None:
            return history
        offsets_hz = history.frequencies_hz - history.carrier_hz
        turns = np.outer(self.drift_m * (2 / SPEED_OF_LIGHT_M_S), offsets_hz)
        turns -= self.drift_rad[:, None] / (2 * np.pi)
        return replace(history, samples=history.samples * phasor(turns))


def look_direction(warped_time_s: FloatArray, rate_rad_s: float) -> tuple[FloatArray, FloatArray]:
    """sin(turn) / rate, in seconds, and cos(turn). Both stay finite as the rate goes to zero."""
    angles_rad = rate_rad_s * warped_time_s
    return warped_time_s * np.sinc(angles_rad / np.pi), np.cos(angles_rad)


def is_distance(history: PhaseHistory, range_m: float) -> bool:
    """Whether a range can be the distance from the antenna. Imported data often count from 0."""
    return history.reference_range_m > 0 and range_m > _MIN_DISTANCE_CELLS * history.range_cell_m


def is_wide_scan(history: PhaseHistory, span_rad: float = np.pi / 2) -> bool:
    """Whether the known angles cover `span_rad`: by default 90 degrees."""
    if history.angles_rad is None:
        return False
    return bool(np.ptp(np.unwrap(history.angles_rad)) > (1 - _ANGLE_SLACK) * span_rad)


def uniform(history: PhaseHistory) -> PhaseHistory:
    """The history as a uniform rotation would give it, if its angles are known."""
    known = Rotation.known(history)
    return sorted_by_angle(history, known.warped_time_s) if known else history


def sorted_by_angle(history: PhaseHistory, warped_time_s: FloatArray) -> PhaseHistory:
    """The pulses in order of angle, with their warped times as times.

    A positioner may stop, pause or turn back. Pulses at one angle are averaged.
    """
    if np.allclose(np.diff(warped_time_s), np.diff(history.times_s), rtol=_ANGLE_SLACK, atol=0):
        return history
    order = np.argsort(warped_time_s, kind="stable")
    sorted_s = warped_time_s[order]
    apart = np.diff(sorted_s) > _SAME_ANGLE * np.ptp(sorted_s) / len(sorted_s)
    starts = np.flatnonzero(np.r_[True, apart])
    counts = np.diff(starts, append=len(order)).astype(np.float32)
    samples = np.add.reduceat(history.samples[order], starts)
    samples /= counts[:, None]
    times_s = np.add.reduceat(sorted_s, starts) / counts
    return replace(history, samples=samples, times_s=times_s, angles_rad=None)
