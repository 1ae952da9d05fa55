"""The working copy that translational compensation runs on, and the track that it estimates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.polynomial import Legendre
from scipy import fft

from .._constants import SEARCH_SAMPLES, SPEED_OF_LIGHT_M_S
from .._core import Dwell, Motion, PhaseHistory, crop_range, sweep_times_s
from .._detection import echo_ranges, without_rotors
from .._numerics import ComplexArray, FloatArray, phasor, robust_polynomial, unit_power

# Shape (pulses, 3): the carrier phase in turns, the range of the envelope in metres, and the speed
# within the pulse in metres a second. The phase that it removes is linear in all three.
Track: TypeAlias = FloatArray
PHASE, RANGE, SPEED = 0, 1, 2


@dataclass(frozen=True, eq=False)
class Aperture:
    """A working copy of `source`: cropped to the target, at unit power, without blank pulses.

    Attributes:
        times_s: From mid-dwell.
        slots: Each pulse's place, from 0, on the even grid that a Doppler transform needs.
        basis: Turns of phase for one unit of each column of a track, shape (3, frequencies).
    """

    source: PhaseHistory
    samples: ComplexArray
    times_s: FloatArray
    slots: np.typing.NDArray[np.intp]
    basis: FloatArray

    @classmethod
    def of(cls, history: PhaseHistory) -> Aperture:
        gate = echo_ranges(history, circular=history.range_wraps)
        cropped = history if gate is None else _crop(history, *gate)
        live = history.samples.any(axis=1)
        live |= not live.any()
        dwell = Dwell.of(history)
        times_s = dwell.times_s[live]
        steps = np.maximum(np.rint(np.diff(times_s) / dwell.interval_s), 1)
        slots = np.concatenate([[0], np.cumsum(steps)]).astype(np.intp)
        return cls(history, unit_power(cropped.samples[live]), times_s, slots, _basis(cropped))

    @property
    def pulses(self) -> int:
        return len(self.times_s)

    @property
    def cells(self) -> int:
        return self.samples.shape[1]

    @property
    def span(self) -> int:
        """The number of slots, gaps included."""
        return int(self.slots[-1]) + 1

    @property
    def interval_s(self) -> float:
        return float(np.ptp(self.times_s)) / (self.span - 1) if self.pulses > 1 else 1.0

    @property
    def cell_m(self) -> float:
        return self.source.range_cell_m

    @property
    def half_wavelength_m(self) -> float:
        """The change of range that turns the carrier's phase once."""
        return self.source.wavelength_m / 2

    @property
    def coupling_s(self) -> float:
        """Range-Doppler coupling: a moving target appears where it will be this much later."""
        return self.source.carrier_hz * self.source.step_interval_s / self.source.frequency_step_hz

    def select(self, pulses: slice) -> Aperture:
        slots = self.slots[pulses]
        return replace(
            self, samples=self.samples[pulses], times_s=self.times_s[pulses], slots=slots - slots[0]
        )

    def still(self) -> Track:
        """The track that changes nothing."""
        return np.zeros((self.pulses, len(self.basis)))

    def rigid(self, range_m: Legendre) -> Track:
        """The track of a body at `range_m(time)`."""
        values, speeds_m_s = range_m(self.times_s), range_m.deriv()(self.times_s)
        return np.column_stack([values / self.half_wavelength_m, values, speeds_m_s])

    def envelope(self, apparent_m: FloatArray) -> Track:
        """The track that holds still the profiles seen at `apparent_m`. It keeps their phase."""
        track = self.still()
        if self.coupling_s:
            # apparent = range + coupling * speed. A fit above second order would magnify noise.
            slope = robust_polynomial(self.times_s, apparent_m, max_order=2).deriv()
            track[:, SPEED] = slope(self.times_s - self.coupling_s)
        track[:, RANGE] = apparent_m - self.coupling_s * track[:, SPEED]
        return track

    def corrected(self, track: Track) -> ComplexArray:
        return _remove(self.samples, track, self.basis)

    def profiles(self, track: Track | None = None) -> ComplexArray:
        """Complex range profiles, [pulse, cell], at unit power."""
        return fft.ifft(self.samples if track is None else self.corrected(track), norm="ortho")

    def without_rotors(self, track: Track) -> Aperture | None:
        """This aperture without the cells that hold a rotor once aligned by `track`, if any do."""
        if (aligned := without_rotors(self.corrected(track))) is None:
            return None
        return replace(self, samples=unit_power(_remove(aligned, -track, self.basis)))

    def motion(self, track: Track, estimates: Mapping[str, float] | None = None) -> Motion:
        """Take the track out of the source, leaving the target where it stood at mid-dwell."""
        source = self.source
        times_s = Dwell.of(source).times_s
        whole = np.column_stack([np.interp(times_s, self.times_s, column) for column in track.T])
        trend = robust_polynomial(self.times_s, track[:, RANGE])
        rest = track[:, RANGE] - trend(self.times_s)
        whole[:, RANGE] = trend(times_s) + np.interp(times_s, self.times_s, rest)
        whole[:, RANGE] -= trend(0.0) + np.interp(0.0, self.times_s, rest)
        history = replace(source, samples=_remove(source.samples, whole, _basis(source)))
        return Motion(history, whole[:, RANGE].copy(), estimates=dict(estimates or {}))


def _crop(history: PhaseHistory, near_m: float, far_m: float) -> PhaseHistory:
    """Crop to a number of cells that transforms quickly."""
    cells = fft.next_fast_len(int((far_m - near_m) / history.range_cell_m) + 1, real=True)
    if cells >= len(history.frequencies_hz):
        return history
    middle_m, half_m = (near_m + far_m) / 2, (cells - 0.5) * history.range_cell_m / 2
    return crop_range(history, middle_m - half_m, middle_m + half_m)


def _basis(history: PhaseHistory) -> FloatArray:
    per_m = 2 * history.frequencies_hz / SPEED_OF_LIGHT_M_S
    per_m_s = per_m * sweep_times_s(history)
    return np.array([np.ones(len(per_m)), per_m - 2 / history.wavelength_m, per_m_s])


def _remove(samples: ComplexArray, track: Track, basis: FloatArray) -> ComplexArray:
    if not track[:, RANGE:].any():
        return samples * phasor(track[:, PHASE, None])
    # Without the carrier's whole turns, single precision is enough.
    small = np.column_stack([track[:, PHASE] % 1, track[:, RANGE:]]).astype(np.float32)
    basis = basis.astype(np.float32)
    result = np.empty_like(samples)
    rows = max(1, SEARCH_SAMPLES // samples.shape[1])  # a block that stays in the cache
    for first in range(0, len(samples), rows):
        block = slice(first, first + rows)
        np.multiply(samples[block], phasor(small[block] @ basis), out=result[block])
    return result
