"""Where in range and Doppler the target lies. Both axes wrap round."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from .._constants import MARGIN
from .._core import Axis, Dwell, PhaseHistory, to_doppler, to_range, weighted
from .._numerics import FloatArray, detection_threshold, noise_floor, relative_power

_ENERGY_SHARE = 1 - 2e-3  # a target's extent holds this much of the energy above the noise
_EDGE_SHARE = 0.03  # of an axis: an edge this close to the target counts as cutting it
# Echo that is wider than this share of both axes is a scene, whose widest gap is not its end.
_SCENE_SHARE = 0.75


@dataclass(frozen=True)
class Extent:
    """The stretch that the target takes of an axis that repeats after `period`."""

    period: float
    centre: float
    width: float

    @classmethod
    def of(cls, energy: FloatArray, period: float, share: float = _ENERGY_SHARE) -> "Extent":
        """The shortest stretch with `share` of `energy`, whose first entry lies at zero.

        A stretch that leaves no room for a margin counts as the whole axis.
        """
        count = len(energy)
        total = np.concatenate([[0], np.cumsum(np.tile(energy, 2), dtype=float)])
        lengths = np.searchsorted(total, total[:count] + share * total[count]) - np.arange(count)
        start = int(lengths.argmin())
        if not 0 < lengths[start] <= (1 - MARGIN) * count:
            return cls.whole(period)
        centre = ((start + (lengths[start] - 1) / 2) / count + 0.5) % 1 - 0.5
        return cls(period, float(centre * period), float(lengths[start] / count * period))

    @classmethod
    def whole(cls, period: float) -> "Extent":
        return cls(period, 0.0, period)

    @property
    def is_cut(self) -> bool:
        """Whether an axis about zero would have an edge through the target, or close by it."""
        return abs(self.centre) + self.width / 2 > (0.5 - _EDGE_SHARE) * self.period

    def axis(self, count: int) -> Axis:
        """One period about zero, or about the target where an edge would cut it."""
        middle = round(self.centre / self.period * count) if self.is_cut else 0
        return Axis(self.period, count, middle - count // 2)


@dataclass(frozen=True)
class Box:
    """The target's extents. Range counts from the reference range.

    Where nothing stands above the noise, `found` is False and the extents are whole periods.
    """

    doppler_hz: Extent
    range_m: Extent
    found: bool


def locate_target(history: PhaseHistory) -> Box:
    """Find the target in a range-Doppler image of one pixel a cell."""
    dwell = Dwell.of(history)
    doppler = Axis(1 / dwell.interval_s, fft.next_fast_len(dwell.slots), 0)
    ranges = Axis(history.range_window_m, fft.next_fast_len(len(history.frequencies_hz)), 0)
    pixels = to_range(to_doppler(weighted(history, "hann"), dwell.times_s, doppler), ranges)
    energy = relative_power(pixels)
    energy *= energy > noise_floor(energy) * detection_threshold(energy.size)
    across, along = energy.sum(axis=1), energy.sum(axis=0)
    doppler_hz, range_m = Extent.of(across, doppler.period), Extent.of(along, ranges.period)
    if all(extent.width > _SCENE_SHARE * extent.period for extent in (doppler_hz, range_m)):
        range_m = Extent.whole(ranges.period)
        # An autofocus can shift Doppler by any amount, so only a gap near the edge is ignored.
        if abs(doppler_hz.centre) < doppler.period - doppler_hz.width:
            doppler_hz = Extent.whole(doppler.period)
    return Box(doppler_hz, range_m, bool(along.any()))
