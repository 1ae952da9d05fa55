"""A small copy of a history that holds just the target, for searches to work on."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from .._arrays import ComplexArray, FloatArray, phasor
from .._extent import Box, noise_power, relative_power
from .._gate import crop_range
from .._history import PhaseHistory
from .._spectra import Axis, Dwell, sweep_times_s, to_doppler

_FEWEST_FREQUENCIES = 48


@dataclass(frozen=True, eq=False)
class Patch:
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
    def of(cls, history: PhaseHistory, box: Box) -> Patch:
        centre_m = history.reference_range_m + box.range_m.centre
        reach_m = 0.55 * box.range_m.width + 5 * history.range_cell_m
        fits = 2 * reach_m < history.range_window_m
        gated = crop_range(history, centre_m - reach_m, centre_m + reach_m) if fits else history
        samples, times_s, doppler_hz = decimate(gated, box.doppler_hz.centre, box.doppler_hz.width)
        samples /= np.abs(samples).max() or 1
        samples /= np.sqrt(np.mean(np.abs(samples) ** 2)) or 1
        range_m = gated.reference_range_m - history.reference_range_m
        return cls(samples, times_s, gated.frequencies_hz, doppler_hz, range_m)

    @property
    def carrier_hz(self) -> float:
        return float(self.frequencies_hz[len(self.frequencies_hz) // 2])

    @property
    def interval_s(self) -> float:
        return float(self.times_s[1] - self.times_s[0])

    def narrowed(self, most_samples: int) -> Patch:
        """The middle of the band, for a patch that is larger than a search needs."""
        band = middle_band(self.samples, most_samples)
        return replace(
            self, samples=self.samples[:, band], frequencies_hz=self.frequencies_hz[band]
        )

    def snr_per_time(self) -> float:
        """The target's energy at one time over the noise power of one sample."""
        taper = np.outer(*(np.hanning(n + 2)[1:-1].astype(np.float32) for n in self.samples.shape))
        power = relative_power(fft.fft2(self.samples * taper))
        return float((power.mean() / (noise_power(power) + 1e-12) - 1) * power.shape[1])


def middle_band(samples: ComplexArray, most_samples: int) -> slice:
    """The frequencies about the carrier that keep a search to about `most_samples`."""
    pulses, count = samples.shape
    half = max(_FEWEST_FREQUENCIES, most_samples // pulses) // 2
    return slice(max(0, count // 2 - half), count // 2 + half + 1)


def decimate(
    history: PhaseHistory, centre_hz: float, width_hz: float
) -> tuple[ComplexArray, FloatArray, float]:
    """A band of Doppler and a margin, moved to zero: samples, their even times, and the move.

    All frequencies of a new pulse are taken at the same instant. Amplitudes are kept.
    """
    dwell = Dwell.of(history)
    # The padding keeps the two ends of the dwell from leaking into each other.
    padded = fft.next_fast_len(math.ceil(1.1 * dwell.slots))
    step_hz = 1 / (dwell.interval_s * padded)
    count = min(padded, fft.next_fast_len(math.ceil(1.15 * width_hz / step_hz) + 16))
    axis = Axis(1 / dwell.interval_s, padded, round(centre_hz / step_hz) - count // 2)
    spectra = to_doppler(history.samples / padded, dwell.times_s, axis)[:count]
    if history.step_interval_s:
        spectra *= phasor(-np.outer(axis.values[:count], sweep_times_s(history)))
    samples = fft.fftshift(fft.ifft(fft.ifftshift(spectra, 0), axis=0, norm="forward"), 0)
    times_s = (np.arange(count) - count // 2) / (count * step_hz)
    inside = np.abs(times_s - dwell.times_s[[0, -1]].mean()) < dwell.seconds / 2
    return samples[inside], times_s[inside], float(axis.values[count // 2])
