"""Where an image's energy lies, and what in its data would put energy in the wrong place."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from .._constants import FALSE_ALARM_RATE, SEARCH_SAMPLES
from .._core import Axis, Dwell, PhaseHistory, to_doppler
from .._numerics import TINY, ComplexArray, FloatArray, detection_threshold, noise_floor
from .._numerics import power, profile_noise_floor, relative_power, taper, unit_power

_LINE_PIXELS = 512  # of each line, which give its floor to about a tenth
_HAZE_CELLS = 6, 4  # in Doppler and range: a mean over so many seldom doubles the noise


@dataclass(frozen=True, eq=False)
class Levels:
    """An image's `power` and `noise` floor, over its peak, and the `threshold` of detection."""

    power: FloatArray
    noise: float
    threshold: float

    @classmethod
    def of(cls, pixels: ComplexArray) -> "Levels":
        levels = relative_power(pixels)
        noise = noise_floor(levels)
        return cls(levels, noise, noise * detection_threshold(levels.size))

    @cached_property
    def doppler_smear(self) -> tuple[float, float]:
        """`smear` along Doppler, which several tests read."""
        return self.smear(0)

    def smear(self, axis: int) -> tuple[float, float]:
        """What lies as a raised floor along the whole of an axis, which no scatterer explains.

        Returns its share of the echo's energy, and the level that its speckle reaches. A floor
        counts from twice that of the quietest lines.
        """
        lines = np.moveaxis(self.power, axis, -1)
        floors = profile_noise_floor(lines[:, :: 1 + lines.shape[1] // _LINE_PIXELS], looks=1)[:, 0]
        noise = float(np.quantile(floors, 1 / 4))
        excess = np.maximum(floors - 2 * noise, 0)
        echo = max(float(self.power.mean()) - noise, noise / lines.shape[1], TINY)
        level = np.quantile(excess, 1 - 2 * FALSE_ALARM_RATE) * detection_threshold(lines.shape[1])
        return min(float(excess.mean()) / echo, 1.0), float(level)

    def faint_share(self, level: float) -> float:
        """The share of the energy above the noise that lies in pixels below this level."""
        echo = self.power[self.power > self.threshold]
        return float(echo[echo < level].sum() / (echo.sum() + TINY))

    def haze_share(self, level: float, cell_pixels: FloatArray) -> float:
        """The share of the energy where the local mean is below this level of its highest.

        Unlike `faint_share`, it counts echo that single pixels do not show above the noise.
        """
        size = np.rint(cell_pixels * _HAZE_CELLS).astype(int)
        mean = ndimage.uniform_filter(self.power, size, mode="wrap")
        echo = mean[mean > 2 * self.noise] - self.noise
        return float(echo[echo < level * echo.max(initial=0)].sum() / (echo.sum() + TINY))

    def strongest_range_share(self, cell_pixels: float) -> float:
        """The share of the echo's energy within the strongest two range cells."""
        profile = np.maximum(self.power - self.threshold, 0).sum(axis=0, dtype=float)
        strongest = np.convolve(profile, np.ones(round(2 * cell_pixels))).max()
        return float(strongest / (profile.sum() + TINY))

    def doppler_share(self, level: float) -> float:
        """The share of the Doppler axis between the outermost echoes this far above the noise."""
        rows = np.flatnonzero(self.power.max(axis=1) >= min(self.threshold + level, 1))
        return float(np.ptp(rows) / len(self.power)) if len(rows) else 0.0

    def edge_level(self, axis: int, pixels: int) -> float:
        """How far the strongest of so many pixels at either end of an axis is above the noise."""
        ends = self.power.take(np.arange(-pixels, pixels), axis, mode="wrap")
        return float(ends.max()) - self.threshold


def spike_share(history: PhaseHistory) -> float:
    """The share of the energy in samples that stand far above the others at their frequency."""
    live = history.samples[history.samples.any(axis=1)]
    levels = power(unit_power(live[:: 1 + live.size // (2 * SEARCH_SAMPLES)]))
    usual = np.maximum(np.median(levels, axis=0) / np.log(2), noise_floor(levels))
    return float(np.mean(levels * (levels > usual * detection_threshold(levels.size))))


def gap_sidelobe_level(history: PhaseHistory) -> float:
    """The PSLR in Doppler, as a ratio of powers, that missing and blank pulses cause."""
    dwell, live = Dwell.of(history), history.samples.any(axis=1)
    weights = (taper("taylor", dwell.times_s) * live).astype(np.complex64)[:, None]
    axis = Axis(1 / dwell.interval_s, 2 * dwell.slots, 0)
    response = relative_power(to_doppler(weights, dwell.times_s, axis))[: dwell.slots + 1, 0]
    beyond_main_lobe = response > np.minimum.accumulate(response)
    return float(np.max(response, where=beyond_main_lobe, initial=0))
