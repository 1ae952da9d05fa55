"""Sub-aperture processing with SPECAN (Song et al. 2017, section 3.2)."""

import math

import numpy as np
from scipy import fft

from .._constants import GUARD_CELLS
from .._core import EVEN_TO, Axis, PhaseHistory, pixel_counts, sweep_times_s, to_doppler, workers
from .._numerics import ComplexArray, FloatArray, Window, phasor
from .._rotation import Rotation, is_wide_scan
from ._geometry import Geometry
from ._grid import MAX_SINE, Formed


def subaperture(
    history: PhaseHistory,
    *,
    window: Window = "taylor",
    oversample: float = 2,
    rotation: Rotation | None = None,
) -> Formed:
    """Image the turn as a spotlight SAR would that flew straight past the target.

    The Doppler of that pass may span several PRFs, but that of a sub-aperture does not. In each,
    range migration is corrected and every scatterer is given the same linear chirp. The
    sub-apertures are then added, deramped and transformed as one.

    Args:
        history: Echoes whose translation has been removed.
        window: The taper over frequency and over the pulses.
        oversample: The least number of pixels in a resolution cell, along each axis.
        rotation: From `estimate_rotation`. By default the history's angles, or else an estimate.

    Returns:
        The image, [cross-range, range], in metres where the rotation is known; the rotation's
        estimates; and notes for the user.

    Raises:
        ValueError: The angles span 90 degrees or more, the window is unknown, `oversample` is
            under 1 or too large for memory, or `rotation` is of other pulses.
    """
    if is_wide_scan(history):
        raise ValueError("subaperture cannot image 90 degrees or more; use polar or backprojection")
    geometry = Geometry.of(history, rotation, oversample, spherical=True)
    samples = geometry.samples(window)
    if note := geometry.plane_wave_note():
        return geometry.formed(geometry.transform(samples, *geometry.looks()), note)
    return geometry.formed(_Spotlight(geometry).image(samples))


class _Spotlight:
    """A broadside pass with the aperture's angles. Its time is position over speed."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry, history = geometry, geometry.history
        self.rate, self.distance_m = geometry.rotation.rate_rad_s, geometry.centre_m
        self.turns_per_m = 2 / history.wavelength_m
        self.relative = history.frequencies_hz / history.carrier_hz
        self.times_s = np.tan(self.rate * geometry.warped_time_s) / self.rate
        self.chirp_hz_s = self.turns_per_m * self.distance_m * self.rate**2

    def image(self, samples: ComplexArray) -> ComplexArray:
        doppler, ranges = self.geometry.doppler, self.geometry.range
        samples = self._with_range_history(samples)
        pad_s, times_s = self._padding_s(), self.times_s
        # A sub-aperture's Doppler is the target's own, widened by the chirp over its length.
        # This length makes the least work: a shorter one is mostly padding.
        length_s = math.sqrt(2 * pad_s * (doppler.period / self.chirp_hz_s + 2 * pad_s))
        length_s = min(length_s, (1 + EVEN_TO) * np.ptp(times_s))
        band_hz = doppler.period + self.chirp_hz_s * (length_s + 2 * pad_s)
        count = fft.next_fast_len(math.ceil(band_hz / doppler.step))
        pixel_counts(count, ranges.count, 1)
        rate_hz = count * doppler.step
        size = fft.next_fast_len(math.ceil((length_s + 2 * pad_s) * rate_hz))

        whole = np.zeros((count, ranges.count), np.complex64)
        parts = (times_s - times_s.min()) // length_s
        for part in np.unique(parts):
            middle = round((times_s.min() + (part + 0.5) * length_s) * rate_hz)
            inside = parts == part
            rows = self._chirps(samples[inside], times_s[inside], middle / rate_hz, rate_hz, size)
            slots = middle + np.arange(size) - size // 2
            when_s = slots / rate_hz
            rows *= phasor((self.chirp_hz_s / 2 * when_s - doppler.values[0]) * when_s)[:, None]
            # Times a whole period apart add up, as the last transform cannot tell them apart.
            for first in range(0, size, count):
                whole[slots[first : first + count] % count] += rows[first : first + count]
        pixels = fft.fft(whole, axis=0, overwrite_x=True, workers=workers(whole.size))
        gains = np.sqrt(1 + ranges.values / self.distance_m, dtype=np.float32)
        return pixels[: doppler.count] * gains

    def _with_range_history(self, samples: ComplexArray) -> ComplexArray:
        """Put back the range history of the pass, and undo the gain of stretching its chirp."""
        cosine = self.geometry.looks()[1]
        turns = (1 - 1 / cosine) * (self.distance_m * self.turns_per_m) * self.relative
        return samples * phasor(turns) / np.sqrt(cosine**3 * self.relative, dtype=np.float32)

    def _padding_s(self) -> float:
        """How far the corrections can move an echo in time, with a margin for their ringing."""
        depth = np.abs(self.geometry.range.values).max() / self.distance_m
        furthest_s = np.abs(self.times_s).max()
        stretch = np.ptp(self.relative) / 2 + depth + (self.rate * furthest_s) ** 2 / 2
        return float(stretch * furthest_s + GUARD_CELLS / self.geometry.doppler.period)

    def _chirps(
        self, samples: ComplexArray, times_s: FloatArray, middle_s: float, rate_hz: float, size: int
    ) -> ComplexArray:
        """One sub-aperture as [time, range], at `size` times centred on `middle_s`."""
        geometry = self.geometry
        sine = self.rate * middle_s / math.hypot(1, self.rate * middle_s)
        centre_hz = geometry.doppler.middle - self.chirp_hz_s * sine / self.rate
        band = Axis(rate_hz, size, round(centre_hz / rate_hz * size) - size // 2)
        spectra = to_doppler(samples, times_s - middle_s, band)

        doppler_hz = band.values[:, None]
        sines = np.clip(doppler_hz * self.rate / self.chirp_hz_s, -MAX_SINE, MAX_SINE)
        cosines = np.sqrt(1 - sines**2)
        # Range migration and secondary range compression, exact at the centre's range.
        turns = np.sqrt(np.maximum(self.relative**2 - sines**2, 0)) - self.relative
        turns *= self.distance_m * self.turns_per_m
        if geometry.history.step_interval_s:
            turns -= doppler_hz * sweep_times_s(geometry.history) * self._time_scale(middle_s)
        scales = 1 / (geometry.history.range_window_m * cosines)
        profiles = _scaled_profiles(spectra * phasor(turns), geometry.range, scales)

        # Azimuth scaling: each range's hyperbola off, and the common chirp on.
        turns = (cosines - 1) * geometry.range.values * self.turns_per_m
        profiles *= phasor(turns + doppler_hz**2 / (2 * self.chirp_hz_s))
        rows = fft.ifft(np.roll(profiles, band.first, axis=0), axis=0, overwrite_x=True)
        return fft.fftshift(rows, 0)

    def _time_scale(self, at_s: float) -> float:
        """Seconds of the pass in a second of the recording."""
        nearest = np.abs(self.times_s - at_s).argmin()
        return float(np.gradient(self.times_s, self.geometry.history.times_s)[nearest])


def _scaled_profiles(spectra: ComplexArray, axis: Axis, turns_per_m: FloatArray) -> ComplexArray:
    """Range compression with a scale for each row, by Bluestein's chirp transform.

    `turns_per_m`, shape (rows, 1), is the phase from one frequency to the next.
    """
    count = spectra.shape[1]
    steps, cells = np.arange(count) - count // 2, axis.first + np.arange(axis.count)
    lags = np.arange(cells[0] - steps[-1], cells[-1] - steps[0] + 1)
    half = turns_per_m * (axis.step / 2)
    size, cores = fft.next_fast_len(len(lags)), workers(spectra.size)
    product = fft.fft(spectra * phasor(half * steps**2), size, workers=cores)
    product *= fft.fft(phasor(-half * lags**2), size, workers=cores)
    sums = fft.ifft(product, overwrite_x=True, workers=cores)[:, count - 1 : len(lags)]
    return sums * phasor(half * cells**2)
