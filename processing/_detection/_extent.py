"""Where in range and Doppler the target lies."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from .._constants import FALSE_ALARM_RATE, MARGIN, SIDELOBE_LEVEL
from .._core import Axis, Dwell, PhaseHistory, to_doppler, to_range, weighted
from .._numerics import FloatArray, detection_threshold, noise_floor, relative_power

# The bulk of a target leaves out this share of its energy, so that a spur does not widen it.
_STRAY_SHARE = 2e-3
_MIN_PEAKS = 6  # fewer peaks than this, near both edges of an axis, are taken to be where they are
_SCENE_SHARE = 0.75  # of an axis: wider echo is a scene, whose widest gap is not where it ends
_FAINTEST = 1e-6  # of the peak's power: what is fainter may be a far sidelobe or rounding error


@dataclass(frozen=True)
class Extent:
    """The stretch that an echo takes of an axis, which lies about zero and is `period` long.

    Attributes:
        centre: Of the bulk of the echo, and `width` its length.
        reach: From that centre to the farthest echo, however faint.
        across_edge: Whether the stretch runs off one end of the axis and on at the other.
    """

    period: float
    centre: float
    width: float
    reach: float
    across_edge: bool = False

    @classmethod
    def of(
        cls, energy: FloatArray, period: float, *, circular: bool, stray_share: float = 0.0
    ) -> "Extent":
        """The shortest stretch that holds `energy`, whose first entry lies at zero.

        Only a `circular` stretch may cross the edge. One that leaves no room for a margin counts
        as the whole axis.
        """
        count, energy = len(energy), fft.fftshift(energy)
        total = np.concatenate([[0], np.cumsum(np.tile(energy, 2), dtype=float)])
        starts = np.arange(count)
        ends = np.searchsorted(total, total[:count] + (1 - stray_share) * total[count])
        lengths = np.where(circular | (ends <= count), ends - starts, count)
        start = int(lengths.argmin())
        if not 0 < lengths[start] <= (1 - MARGIN) * count:
            return cls.whole(period)
        middle, across = start + (lengths[start] - 1) / 2, bool(ends[start] > count)
        apart = np.abs(np.flatnonzero(energy) - middle)
        reach = np.max(np.minimum(apart, np.abs(count - apart)) if across else apart)
        centre = (middle + 0.5) % count - 0.5 - count // 2
        step = period / count
        return cls(period, centre * step, float(lengths[start]) * step, reach * step, across)

    @classmethod
    def whole(cls, period: float) -> "Extent":
        return cls(period, 0.0, period, period / 2)

    def view(self, width: float) -> "Extent":
        """This much of the axis about the echo. It crosses the edge only if the echo does."""
        room = np.inf if self.across_edge else max(self.period - width, 0) / 2
        centre = float(np.clip(self.centre, -room, room))
        return replace(self, centre=centre, width=min(width, self.period))

    def axis(self, count: int) -> Axis:
        """The whole axis in so many steps, rolled if the echo lies across its edge."""
        middle = round(self.view(self.period).centre / self.period * count)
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
    power = detections(history)
    doppler_hz = _extent(power.sum(axis=1), 1 / Dwell.of(history).interval_s, wraps=True)
    range_m = _extent(power.sum(axis=0), history.range_window_m, wraps=history.range_wraps)
    return Box(doppler_hz, range_m, bool(power.any()))


def detections(history: PhaseHistory) -> FloatArray:
    """`coarse_image`, with zeros wherever it does not stand above the noise."""
    power = coarse_image(history)
    power *= power > max(noise_floor(power) * detection_threshold(power.size), _FAINTEST)
    return power


def coarse_image(history: PhaseHistory) -> FloatArray:
    """Relative power, [Doppler, range], from zero and the reference range on, Hann tapered."""
    dwell = Dwell.of(history)
    doppler = Axis(1 / dwell.interval_s, fft.next_fast_len(dwell.slots), 0)
    ranges = Axis(history.range_window_m, fft.next_fast_len(len(history.frequencies_hz)), 0)
    spectra = to_doppler(weighted(history, "hann"), dwell.times_s, doppler)
    return relative_power(to_range(spectra, ranges))


def _extent(energy: FloatArray, period: float, *, wraps: bool) -> Extent:
    """Across the edge only on evidence: more peaks lie together there than chance would put.

    n peaks at random places all fall within some share w of the axis with chance n w**(n - 1).
    """
    if wraps:
        extent = Extent.of(energy, period, circular=True, stray_share=_STRAY_SHARE)
        tops = (energy > np.roll(energy, 1)) & (energy >= np.roll(energy, -1))
        peaks = np.count_nonzero(tops & (energy > SIDELOBE_LEVEL * energy.max()))
        share = extent.width / period
        together = peaks >= _MIN_PEAKS and peaks * share ** (peaks - 1) < FALSE_ALARM_RATE
        if together and share < _SCENE_SHARE:
            return extent
    return Extent.of(energy, period, circular=False, stray_share=_STRAY_SHARE)
