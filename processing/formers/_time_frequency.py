"""Range-instantaneous-Doppler images: one slice of each range cell's time-frequency plane."""

import numpy as np

from .._core import PhaseHistory, frequency_weights, to_doppler, weighted
from .._numerics import TINY, ComplexArray, FloatArray, Window, power
from ._grid import Formed, Grid

_LENGTH_SIGMAS = 5  # a Gaussian window's length, in standard deviations
_TAIL_SIGMAS = 3.5  # a Gaussian's tail is dropped from here on, where it is below -50 dB


def stft(
    history: PhaseHistory,
    *,
    window: Window = "taylor",
    oversample: float = 2,
    time_s: float | None = None,
    length: float = 1 / 3,
) -> Formed:
    """The short-time Fourier transform: range-Doppler on the pulses about one instant.

    Args:
        history: Echoes whose translation has been removed.
        window: The taper over frequency and over the pulses.
        oversample: The least number of pixels in a resolution cell, along each axis.
        time_s: The instant, in seconds on the history's own clock; by default mid-dwell.
        length: The share of the dwell to use, above 0 and at most 1.

    Returns:
        The image, [Doppler, range].

    Raises:
        ValueError: `time_s` lies outside the dwell, `length` is out of its range, the window is
            unknown, or `oversample` is under 1 or too large for memory.
    """
    _check_share("length", length)
    grid = Grid.of(history, oversample)
    times_s = _from_instant(grid, time_s)
    reach_s = max(length * grid.dwell.seconds / 2, np.abs(times_s).min())
    first, last = np.flatnonzero(np.abs(times_s) <= reach_s)[[0, -1]]
    part = slice(first, last + 1)
    spectra = to_doppler(weighted(history.select(part), window), times_s[part], grid.doppler)
    return Formed(grid.image(grid.compress_range(spectra)))


def spwvd(
    history: PhaseHistory,
    *,
    window: Window = "taylor",
    oversample: float = 2,
    time_s: float | None = None,
    lag_length: float = 1.0,
    smoothing_length: float = 0.25,
) -> Formed:
    """The smoothed pseudo Wigner-Ville distribution, with Gaussian windows in lag and time.

    Args:
        history: Echoes whose translation has been removed.
        window: The taper over frequency.
        oversample: The least number of pixels in a resolution cell, along each axis.
        time_s: The instant, in seconds on the history's own clock; by default mid-dwell.
        lag_length: Of the lag window, as a share of the dwell. A longer one sharpens Doppler.
        smoothing_length: Of the window in time, likewise, and at most half of `lag_length`. A
            longer one weakens the cross terms between scatterers.

    Returns:
        The image, [Doppler, range]. Its pixels are the root of the distribution, without phase.

    Raises:
        ValueError: `time_s` lies outside the dwell, a length is out of its range, the window is
            unknown, or `oversample` is under 1 or too large for memory.
    """
    wigner = _Wigner(history, window, oversample, time_s, lag_length, smoothing_length)
    return Formed(wigner.grid.image(np.sqrt(wigner.at(0.0) / wigner.tone().max()) * wigner.unit))


def rspwvd(
    history: PhaseHistory,
    *,
    window: Window = "taylor",
    oversample: float = 2,
    time_s: float | None = None,
    lag_length: float = 1.0,
    smoothing_length: float = 0.25,
) -> Formed:
    """`spwvd` with each value moved to the centre of the energy that it was smoothed from.

    For Gaussian windows that centre lies up the gradient of the logarithm, by the variance of the
    smoothing along each axis. The image gathers what lands within one deviation of the instant.

    Args:
        history: Echoes whose translation has been removed.
        window: The taper over frequency.
        oversample: The least number of pixels in a resolution cell, along each axis.
        time_s: The instant, in seconds on the history's own clock; by default mid-dwell.
        lag_length: Of the lag window, as a share of the dwell. A longer one sharpens Doppler.
        smoothing_length: Of the window in time, likewise, and at most half of `lag_length`. A
            longer one weakens the cross terms between scatterers.

    Returns:
        The image, [Doppler, range]. Its pixels are the root of the distribution, without phase.

    Raises:
        ValueError: `time_s` lies outside the dwell, a length is out of its range, the window is
            unknown, or `oversample` is under 1 or too large for memory.
    """
    wigner = _Wigner(history, window, oversample, time_s, lag_length, smoothing_length)
    rows, columns = wigner.grid.doppler.count, wigner.grid.range.count
    gathered = np.zeros(rows * columns)
    steps = range(-int(_TAIL_SIGMAS), int(_TAIL_SIGMAS) + 1)
    slices = (wigner.at(step * wigner.smoothing_s) for step in steps)
    before, here = next(slices), next(slices)
    for step, after in zip(steps[1:-1], slices, strict=True):
        row, column = np.nonzero(here > np.finfo(np.float32).eps * here.max())
        when = step + _log_slope(before[row, column], after[row, column])
        up = _log_slope(here[row - 1, column], here[(row + 1) % rows, column])
        to_row = np.rint(row + up * wigner.spread_rows**2).astype(int) % rows
        share = np.maximum(1 - np.abs(when), 0)
        gathered += np.bincount(to_row * columns + column, here[row, column] * share, len(gathered))
        before, here = here, after
    pixels = np.sqrt(gathered.reshape(rows, columns) / wigner.tone().sum()) * wigner.unit
    return Formed(wigner.grid.image(pixels))


class _Wigner:
    """The distribution as a weighted sum of STFT(f + v) * conj(STFT(f - v)) over v.

    With Gaussian windows that is exact (Stankovic's S-method), and needs no loop over lags.

    Attributes:
        samples: Tapered over frequency, in multiples of `unit`.
        times_s: From the instant.
        window_s: The standard deviation of the STFT's window.
        smoothing_s: That of the smoothing in time.
        spread_rows: That of the smoothing in Doppler.
    """

    def __init__(
        self,
        history: PhaseHistory,
        window: Window,
        oversample: float,
        time_s: float | None,
        lag_length: float,
        smoothing_length: float,
    ) -> None:
        _check_share("lag_length", lag_length)
        _check_share("smoothing_length", smoothing_length)
        if smoothing_length > lag_length / 2:
            raise ValueError(
                f"smoothing_length must be at most half of lag_length {lag_length}, where the "
                f"distribution becomes a spectrogram, not {smoothing_length}"
            )
        self.grid = Grid.of(history, oversample)
        self.unit = float(np.abs(history.samples).max()) or 1.0
        self.samples = history.samples / self.unit * frequency_weights(history, window)
        self.times_s = _from_instant(self.grid, time_s)
        sigma_s = self.grid.dwell.seconds / _LENGTH_SIGMAS
        self.window_s, self.smoothing_s = lag_length * sigma_s, smoothing_length * sigma_s * 2**0.5
        self.spread_rows = 1 / (2 * np.pi * 2**0.5 * self.window_s * self.grid.doppler.step)

    def at(self, offset_s: float) -> FloatArray:
        """The positive part of the distribution, [Doppler, range], so long after the instant."""
        return self._combine(self.grid.compress_range(self._spectra(self.samples, offset_s)))

    def tone(self) -> FloatArray:
        """The same for a still scatterer of amplitude 1, in its own range cell."""
        live = np.array(self.samples.any(axis=1, keepdims=True), np.complex64)
        return self._combine(self._spectra(live, 0.0)) + TINY

    def _spectra(self, samples: ComplexArray, offset_s: float) -> ComplexArray:
        times_s = self.times_s - offset_s
        weights = np.exp(-0.5 * (times_s / self.window_s) ** 2) / len(times_s)
        return to_doppler(samples * weights.astype(np.float32)[:, None], times_s, self.grid.doppler)

    def _combine(self, spectra: ComplexArray) -> FloatArray:
        # The STFT's window already smooths in time; the sum over v narrows that to what is asked.
        narrowing = max(1 / self.smoothing_s**2 - 2 / self.window_s**2, TINY)
        sigma_rows = narrowing**0.5 / (4 * np.pi * self.grid.doppler.step)
        rows = len(spectra)
        # Rows over half a PRF apart are nearer the other way round, about the row opposite.
        reach = min(int(_TAIL_SIGMAS * sigma_rows), rows // 4)
        padded = np.concatenate([spectra[rows - reach :], spectra, spectra[:reach]])
        total = power(spectra)
        for v in range(1, reach + 1):
            above, below = padded[reach + v :][:rows], padded[reach - v :][:rows]
            weight = 2 * float(np.exp(-0.5 * (v / sigma_rows) ** 2))
            total += weight * (above.real * below.real + above.imag * below.imag)
        return np.maximum(total, 0)


def _log_slope(before: FloatArray, after: FloatArray) -> FloatArray:
    return (np.log(after + TINY) - np.log(before + TINY)) / 2


def _from_instant(grid: Grid, time_s: float | None) -> FloatArray:
    if time_s is None:
        return grid.dwell.times_s
    times_s = grid.history.times_s
    if not times_s[0] <= time_s <= times_s[-1]:
        raise ValueError(
            f"time_s must lie within the dwell, {times_s[0]:.9g} s to {times_s[-1]:.9g} s, "
            f"not at {time_s} s"
        )
    return times_s - time_s


def _check_share(name: str, share: float) -> None:
    if not 0 < share <= 1:
        raise ValueError(f"{name} is a share of the dwell, above 0 and at most 1, not {share}")
