"""Autofocus across frequency: the phase error that an uncalibrated sweep gives every pulse."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, ndimage

from .._constants import COARSE_NATS, FINE_NATS, MIN_PULSES, NEGLIGIBLE_PHASE_RAD
from .._constants import OUTLIER_SIGMAS, SEARCH_SAMPLES, SHORT_CPI_PULSES
from .._core import Dwell, PhaseHistory
from .._numerics import TINY, ComplexArray, FloatArray, minimise, phasor, power, taper
from .._numerics import profile_noise_floor, unit_power, unwrap_turns
from .._translation import negentropy

_MAX_WALK_CELLS = 0.5  # RMS, within a sub-aperture: more would itself blur the lines in range
_MAX_LINES = 128  # more add time, and next to no accuracy
_ECHO_LEVEL = 1e-3  # of the strongest line's energy: above the Taylor taper's sidelobes
_ORDER = 4  # of the polynomial that takes the bend, which cosines follow badly at the band's ends
_FLOOR = 1e-2  # of a line's mean power: fainter pixels do not count, even without noise
_DELAY_POINTS = 5  # frequencies to average the group delay over, so that a step is outvoted
_MIN_SMOOTHNESS = 0.7  # coherence of those; below it the phase is too rough to have a group delay


def remove_sweep_error(history: PhaseHistory) -> tuple[PhaseHistory, FloatArray]:
    """Find the phase across the band that gives the image least entropy, and take it out.

    The phase has no least-squares slope over the band, so it moves no scatterer in range. It is as
    detailed as the two halves of the target, in Doppler, bear out for each other. Amplitude is
    left alone.

    Args:
        history: Echoes whose translation has been removed. Samples may be blank.

    Returns:
        The corrected history, and the error in radians, shape (frequencies,). The samples were
        multiplied by `exp(-1j * error)`. It is zero where no echo stands above the noise.

    Raises:
        ValueError: Gaps make the dwell too long for one image.
    """
    error_rad = RangeLines.of(history).estimate()[0]
    return without_phase(history, error_rad), error_rad


def without_phase(history: PhaseHistory, error_rad: FloatArray) -> PhaseHistory:
    """The history with a phase, shape (frequencies,), taken out of every pulse."""
    return replace(history, samples=history.samples * phasor(-error_rad / (2 * np.pi)))


@dataclass(frozen=True, eq=False)
class RangeLines:
    """The Doppler bins that hold echo. Each is a separate look at the same error.

    Attributes:
        spectra: Shape (lines, frequencies), in order of Doppler. A strong line is scaled down to
            the median one, so that no single scatterer decides.
        doppler: Of each line, as a share of the PRF.
        echo: Each line's mean power without its noise, on that scale: at most 1.
        floor: The power of a pixel below which it does not count.
    """

    spectra: ComplexArray
    doppler: FloatArray
    echo: FloatArray
    floor: float

    @classmethod
    def of(cls, history: PhaseHistory) -> RangeLines:
        count = len(history.frequencies_hz)
        pulses = max(4 * SEARCH_SAMPLES // count, 8 * SHORT_CPI_PULSES)
        first = max(0, (history.pulses - pulses) // 2)
        samples = _on_even_grid(history.select(slice(first, first + pulses)))
        spectra, echo, noise = _doppler_bins(samples, 1)
        turns = np.angle(echo @ phasor(fft.fftfreq(len(echo)))) / (2 * np.pi)
        offsets = (fft.fftfreq(len(echo)) - turns + 0.5) % 1 - 0.5
        spread = np.sqrt(echo @ offsets**2 / (echo.sum() + TINY))
        walk_cells = spread * len(samples) * np.ptp(history.frequencies_hz) / history.carrier_hz
        parts = max(1, min(math.ceil(walk_cells / _MAX_WALK_CELLS), len(samples) // MIN_PULSES))
        if parts > 1:
            spectra, echo, noise = _doppler_bins(samples, parts)
            offsets = np.tile((fft.fftfreq(len(echo) // parts) - turns + 0.5) % 1 - 0.5, parts)
        kept = np.argsort(-echo)[: min(_MAX_LINES, np.count_nonzero(echo))]
        kept = kept[np.argsort(offsets[kept])]
        typical = float(np.median(echo[kept])) if len(kept) else 1.0
        scale = np.maximum(echo[kept], typical)
        floor = max(noise / typical, _FLOOR)
        return cls(
            spectra[kept] / np.sqrt(scale)[:, None], offsets[kept], echo[kept] / scale, floor
        )

    @property
    def looks(self) -> float:
        """How many of the lines are independent: the effective rank of their covariance."""
        products = power(self.spectra @ self.spectra.conj().T / self.spectra.shape[1])
        np.fill_diagonal(products, self.echo**2)
        return float(self.echo.sum() ** 2 / (products.sum() + TINY))

    def halves(self) -> list[RangeLines]:
        """The lines on either side of the echo's middle Doppler bin; none if a side is empty.

        That bin is left out, since the taper gives neighbouring bins some of the same noise.
        """
        if not len(self.echo):
            return []
        middle = self.doppler[np.searchsorted(np.cumsum(self.echo), self.echo.sum() / 2)]
        sides = self.doppler < middle, self.doppler > middle
        halves = [
            RangeLines(self.spectra[s], self.doppler[s], self.echo[s], self.floor) for s in sides
        ]
        return halves if all(side.any() for side in sides) else []

    def sharpness(self, error_rad: FloatArray) -> tuple[float, FloatArray]:
        """Minus the entropy in nats, plus a constant, without this error; and its gradient."""
        count = len(error_rad)
        rows = self.spectra * (phasor(-error_rad / (2 * np.pi)) * count**-0.5)
        profiles = fft.ifft(rows, fft.next_fast_len(2 * count), norm="forward")
        total, weights = negentropy(self.floor)(power(profiles))
        profiles *= weights
        slope = np.vecdot(fft.fft(profiles, overwrite_x=True)[:, :count].T, rows.T).imag
        energy = float(self.echo.sum()) * profiles.shape[1]
        return total / energy, slope.astype(float) * (2 / energy)

    def estimate(self) -> tuple[FloatArray, float]:
        """The error in radians, and the nats that each half's own estimate gains the other half.

        Ever more cosines are fitted, each time from the fit before, up to a free phase for each
        frequency. Their number is chosen by cross-validation between the halves.
        """
        count = self.spectra.shape[1]
        error_rad: FloatArray = np.zeros(count)
        if not (halves := self.halves()) or count <= _ORDER:
            return error_rad, 0.0
        sizes = [0, *(2**n for n in range(3, (count - 1).bit_length() + 1))]
        gains = np.zeros(len(sizes))
        for own, other in (halves, halves[::-1]):
            fitted_rad, before = error_rad, other.sharpness(error_rad)[0]
            for index, cosines in enumerate(sizes):
                fitted_rad = own._refined(fitted_rad, cosines, COARSE_NATS)
                gains[index] += (other.sharpness(fitted_rad)[0] - before) / 2
        chosen = int(np.argmax(gains > gains.max() - COARSE_NATS))
        for cosines in sizes[: chosen + 1]:
            error_rad = self._refined(error_rad, cosines, FINE_NATS)
        return self.without_slope(error_rad), float(gains[chosen])

    def without_slope(self, error_rad: FloatArray) -> FloatArray:
        """The phase unwrapped, less its least-squares line over the frequencies that hold echo.

        Focus is blind to a slip of one turn, but the line is not. The group delay guides the
        unwrapping up steep slopes and across blanked frequencies.
        """
        level = power(self.spectra).mean(axis=0)
        index, turns = np.arange(len(level)), error_rad / (2 * np.pi)
        live = index[level > _ECHO_LEVEL * level.mean()]
        if len(pairs := live[:-1][np.diff(live) == 1]) == 0:
            pairs = index[:-1]
        steps = ndimage.uniform_filter1d(phasor(np.diff(turns)[pairs]), _DELAY_POINTS)
        guide = np.zeros(len(index))
        if np.abs(steps).mean() > _MIN_SMOOTHNESS:
            delay = np.unwrap(np.angle(steps * steps.sum().conj())) + np.angle(steps.sum())
            guide[1:] = np.cumsum(np.interp(index[:-1], pairs, delay)) / (2 * np.pi)
        turns = guide + np.interp(index, live, unwrap_turns((turns - guide)[live]))
        return 2 * np.pi * (turns - np.polyval(np.polyfit(live, turns[live], 1), index))

    def trial_gain_nats(self) -> float:
        """What one small step up each half's gradient gains the other half.

        It is far quicker than `estimate`, and negative where the lines are in focus.
        """
        halves, gain = self.halves(), 0.0
        starts = [half.sharpness(np.zeros(self.spectra.shape[1])) for half in halves]
        for half, (before, _), (_, slope) in zip(halves, starts, starts[::-1], strict=True):
            step_rad = slope * (NEGLIGIBLE_PHASE_RAD / (slope.std() + TINY))
            gain += (half.sharpness(step_rad)[0] - before) / 2
        return gain

    def _refined(self, start_rad: FloatArray, cosines: int, tolerance: float) -> FloatArray:
        """The nearest sharpest phase that differs by a polynomial and so many cosines."""
        count = len(start_rad)
        powers = np.linalg.qr(np.vander(np.linspace(-1, 1, count), _ORDER + 1, True))[0]
        unit_rad = count**0.5 / 2  # so that the optimiser's first step is half a radian RMS

        def smooth(values: FloatArray) -> FloatArray:
            terms = fft.dct(values - powers @ (values @ powers), norm="ortho")
            terms[cosines:] = 0
            ripple = fft.idct(terms, norm="ortho")
            bend = powers[:, 2:] @ (values @ powers[:, 2:])
            return np.asarray(unit_rad * (bend + ripple - powers @ (ripple @ powers)))

        def cost(steps: FloatArray) -> tuple[float, FloatArray]:
            nats, slope = self.sharpness(start_rad + smooth(steps))
            return -nats, -smooth(slope)

        return start_rad + smooth(minimise(cost, np.zeros(count), tolerance)[0])


def _on_even_grid(history: PhaseHistory) -> ComplexArray:
    """The samples at unit power, with zeros in the gaps."""
    samples = unit_power(history.samples)
    if history.angles_rad is not None or (dwell := Dwell.of(history)).slots == history.pulses:
        return samples
    slots = np.rint((dwell.times_s - dwell.times_s[0]) / dwell.interval_s).astype(int)
    padded = np.zeros((slots[-1] + 1, samples.shape[1]), np.complex64)
    padded[slots] = samples
    return padded


def _doppler_bins(samples: ComplexArray, parts: int) -> tuple[ComplexArray, FloatArray, float]:
    """The bins of so many sub-apertures, [bin, frequency]; their power of echo, and of noise."""
    length, count = len(samples) // parts, samples.shape[1]
    blocks = samples[: parts * length].reshape(parts, length, count)
    spectra = fft.fft(blocks * taper("taylor", np.arange(float(length)))[:, None], axis=1)
    level = (np.vecdot(spectra, spectra).real / count).astype(np.float32)
    noise = profile_noise_floor(level, count).astype(np.float32)
    echo = level - noise
    echo *= (echo > OUTLIER_SIGMAS * noise / count**0.5) & (echo > _ECHO_LEVEL * echo.max())
    return spectra.reshape(-1, count), echo.ravel(), float(noise.mean())
