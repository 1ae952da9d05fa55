"""What every method of translational compensation works on, and what it estimates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.polynomial import Legendre, legendre
from scipy import fft, ndimage

from ._arrays import SPEED_OF_LIGHT_M_S, ComplexArray, FloatArray, phasor
from ._gate import crop_range, find_target
from ._history import PhaseHistory
from ._results import Motion
from ._spectra import Dwell

# Shape (pulses, 3): the carrier phase in turns, the range of the envelope in metres, and the speed
# within the pulse in metres a second. The phase that it removes is linear in all three.
Track: TypeAlias = FloatArray
PHASE, RANGE, SPEED = range(3)

_BLOCK_SAMPLES = 2**16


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
        gate = find_target(history)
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
    def turn_m(self) -> float:
        """The range that turns the carrier once."""
        return self.source.wavelength_m / 2

    @property
    def lead_s(self) -> float:
        """Motion within a pulse shows a target where it will be this much later."""
        return self.source.carrier_hz * self.source.step_interval_s / self.source.frequency_step_hz

    def select(self, pulses: slice) -> Aperture:
        slots = self.slots[pulses]
        return replace(
            self, samples=self.samples[pulses], times_s=self.times_s[pulses], slots=slots - slots[0]
        )

    def still(self) -> Track:
        """The track that changes nothing."""
        return np.zeros((self.pulses, 3))

    def rigid(self, range_m: Legendre) -> Track:
        """The track of a body at `range_m(time)`."""
        values = range_m(self.times_s)
        return np.column_stack([values / self.turn_m, values, range_m.deriv()(self.times_s)])

    def envelope(self, apparent_m: FloatArray) -> Track:
        """The track that holds still the profiles seen at `apparent_m`. It keeps their phase."""
        track = self.still()
        if self.lead_s:
            # apparent = range + lead * speed. Solving it beyond a parabola would magnify noise.
            slope = smooth_fit(self.times_s, apparent_m, most=2).deriv()
            track[:, SPEED] = slope(self.times_s - self.lead_s)
        track[:, RANGE] = apparent_m - self.lead_s * track[:, SPEED]
        return track

    def corrected(self, track: Track) -> ComplexArray:
        return _remove(self.samples, track, self.basis)

    def profiles(self, track: Track | None = None) -> ComplexArray:
        """Complex range profiles, [pulse, cell], at unit power."""
        return fft.ifft(self.samples if track is None else self.corrected(track), norm="ortho")

    def motion(self, track: Track, estimates: Mapping[str, float] | None = None) -> Motion:
        """Take the track out of the source, leaving the target where it stood at mid-dwell."""
        source = self.source
        times_s = Dwell.of(source).times_s
        whole = np.column_stack([np.interp(times_s, self.times_s, column) for column in track.T])
        trend = smooth_fit(self.times_s, track[:, RANGE])
        rest = track[:, RANGE] - trend(self.times_s)
        whole[:, RANGE] = trend(times_s) + np.interp(times_s, self.times_s, rest)
        whole[:, RANGE] -= trend(0.0) + np.interp(0.0, self.times_s, rest)
        history = replace(source, samples=_remove(source.samples, whole, _basis(source)))
        return Motion(history, whole[:, RANGE].copy(), estimates=dict(estimates or {}))


def unmoved(history: PhaseHistory) -> Motion:
    """Leave the data as they are."""
    return Motion(history, np.zeros(history.pulses))


def unit_power(samples: ComplexArray) -> ComplexArray:
    """Scaled to a mean power of 1, without a square that could overflow."""
    magnitude = np.abs(samples)
    peak = float(magnitude.max())
    if peak < np.finfo(np.float32).tiny:
        return np.zeros_like(samples)
    magnitude /= peak
    return samples * (1 / peak) * float(np.mean(np.square(magnitude))) ** -0.5


def smooth_fit(times_s: FloatArray, values: FloatArray, *, most: int = 10) -> Legendre:
    """A polynomial that ignores outliers, of the degree that Schwarz's criterion picks."""
    count = len(values)
    if count == 1:
        return Legendre(values)
    domain = times_s[[0, -1]]
    most = max(1, min(most, count // 4))
    terms = legendre.legvander(np.interp(times_s, domain, [-1, 1]), most)
    weights = np.ones(count)
    for _ in range(6):
        q, r = np.linalg.qr(terms * weights[:, None])
        parts = q.T @ (values * weights)
        errors = np.abs(values - terms @ np.linalg.lstsq(r, parts)[0])
        spread = 1.5 * np.median(errors) + 1e-12
        weights = 1 / np.hypot(1, (errors / (3 * spread)) ** 2)
    cost = 2 * np.log(count) * np.arange(most + 1) - np.cumsum((parts / spread) ** 2)
    size = int(cost[1:].argmin()) + 2
    return Legendre(np.linalg.lstsq(r[:size, :size], parts[:size])[0], domain)


def unwrap(turns: FloatArray) -> FloatArray:
    """Follow values round a circle of one turn.

    Each is taken nearest to the mean of its neighbours, so one stray does not displace the rest.
    """
    around = ndimage.uniform_filter1d(np.exp(2j * np.pi * turns), 5, mode="nearest")
    return turns - np.rint(turns - np.unwrap(np.angle(around)) / (2 * np.pi))


def _crop(history: PhaseHistory, near_m: float, far_m: float) -> PhaseHistory:
    """Crop to a number of cells that transforms quickly."""
    cells = fft.next_fast_len(int((far_m - near_m) / history.range_cell_m) + 1, real=True)
    if cells >= len(history.frequencies_hz):
        return history
    middle_m, half_m = (near_m + far_m) / 2, (cells - 0.5) * history.range_cell_m / 2
    return crop_range(history, middle_m - half_m, middle_m + half_m)


def _basis(history: PhaseHistory) -> FloatArray:
    steps = np.arange(len(history.frequencies_hz)) - len(history.frequencies_hz) // 2
    per_m = 2 * history.frequencies_hz / SPEED_OF_LIGHT_M_S
    within_s = steps * history.step_interval_s
    return np.array([np.ones(len(steps)), per_m - 2 / history.wavelength_m, per_m * within_s])


def _remove(samples: ComplexArray, track: Track, basis: FloatArray) -> ComplexArray:
    if not track[:, RANGE:].any():
        return samples * phasor(track[:, PHASE, None])
    # Without the carrier's whole turns, single precision is enough.
    small = np.column_stack([track[:, PHASE] % 1, track[:, RANGE:]]).astype(np.float32)
    basis = basis.astype(np.float32)
    result = np.empty_like(samples)
    rows = max(1, _BLOCK_SAMPLES // samples.shape[1])
    for first in range(0, len(samples), rows):
        block = slice(first, first + rows)
        np.multiply(samples[block], phasor(small[block] @ basis), out=result[block])
    return result
