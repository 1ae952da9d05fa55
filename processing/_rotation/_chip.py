"""A target chip: a small copy of a history that holds the target alone, for searches to use."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from .._constants import GUARD_CELLS, MARGIN, SEARCH_CELLS
from .._core import Axis, Dwell, PhaseHistory, crop_range, sweep_times_s, to_doppler
from .._detection import Box
from .._numerics import ComplexArray, FloatArray, noise_floor, phasor, relative_power, taper
from .._numerics import unit_power


@dataclass(frozen=True, eq=False)
class Chip:
    """The target, moved to zero range and zero Doppler, at the least sampling that holds it.

    Attributes:
        samples: [time, frequency], of mean power 1.
        times_s: Even, from mid-dwell.
        doppler_hz: What was taken off the Doppler.
        range_m: What was taken off the range, which counts from the reference range.
    """

    samples: ComplexArray
    times_s: FloatArray
    frequencies_hz: FloatArray
    doppler_hz: float
    range_m: float

    @classmethod
    def of(cls, history: PhaseHistory, box: Box) -> Chip:
        centre_m = history.reference_range_m + box.range_m.centre
        reach_m = ((1 + MARGIN) * box.range_m.width + GUARD_CELLS * history.range_cell_m) / 2
        fits = 2 * reach_m < history.range_window_m
        gated = crop_range(history, centre_m - reach_m, centre_m + reach_m) if fits else history
        samples, times_s, doppler_hz = decimate(gated, box.doppler_hz.centre, box.doppler_hz.width)
        range_m = gated.reference_range_m - history.reference_range_m
        return cls(unit_power(samples), times_s, gated.frequencies_hz, doppler_hz, range_m)

    @property
    def carrier_hz(self) -> float:
        return float(self.frequencies_hz[len(self.frequencies_hz) // 2])

    @property
    def interval_s(self) -> float:
        return float(self.times_s[1] - self.times_s[0])

    def narrowed(self, max_samples: int) -> Chip:
        """The middle of the band, for a chip that is larger than a search needs."""
        band = middle_band(self.samples, max_samples)
        return replace(
            self, samples=self.samples[:, band], frequencies_hz=self.frequencies_hz[band]
        )

    def pulse_snr(self) -> float:
        """The target's energy in one pulse over the noise power of one sample."""
        weights = np.outer(taper("hann", self.times_s), taper("hann", self.frequencies_hz))
        power = relative_power(fft.fft2(self.samples * weights))
        return (float(power.mean()) / noise_floor(power) - 1) * power.shape[1]


def middle_band(samples: ComplexArray, max_samples: int) -> slice:
    """The frequencies about the carrier that keep a search to about `max_samples`."""
    pulses, count = samples.shape
    half = max(SEARCH_CELLS, max_samples // pulses) // 2
    return slice(max(0, count // 2 - half), count // 2 + half + 1)


def decimate(
    history: PhaseHistory, centre_hz: float, width_hz: float
) -> tuple[ComplexArray, FloatArray, float]:
    """Keep a band of Doppler, shifted to zero: the samples, their even times, and the shift.

    All frequencies of a new pulse are taken at the same instant. Amplitudes are kept.
    """
    dwell = Dwell.of(history)
    # The padding keeps the two ends of the dwell from leaking into each other.
    padded = fft.next_fast_len(math.ceil((1 + MARGIN) * dwell.slots))
    step_hz = 1 / (dwell.interval_s * padded)
    cells = math.ceil((1 + MARGIN) * width_hz / step_hz) + 2 * GUARD_CELLS
    count = min(padded, fft.next_fast_len(cells))
    axis = Axis(1 / dwell.interval_s, padded, round(centre_hz / step_hz) - count // 2)
    spectra = to_doppler(history.samples / padded, dwell.times_s, axis)[:count]
    if history.step_interval_s:
        spectra *= phasor(-np.outer(axis.values[:count], sweep_times_s(history)))
    samples = fft.fftshift(fft.ifft(fft.ifftshift(spectra, 0), axis=0, norm="forward"), 0)
    times_s = (np.arange(count) - count // 2) / (count * step_hz)
    inside = np.abs(times_s - dwell.times_s[[0, -1]].mean()) < dwell.seconds / 2
    return samples[inside], times_s[inside], float(axis.values[count // 2])
