"""The modified Fourier transform (Wang et al. 2018)."""

import finufft
import numpy as np
from scipy import fft, optimize

from .._arrays import ComplexArray, FloatArray, phasor, power
from .._extent import Box
from .._history import PhaseHistory
from .._rotation import FEWEST_PULSES, decimate, entropy_and_slope
from .._spectra import radians, to_doppler, weighted
from .._windows import Window, taper
from ._grid import Formed, Grid

_CELLS = 32
_SHORTEST_PART = 32
# Relative chirp rate times half the dwell. At 1 the turn stops at one end.
_STEEPEST = 1.5


def modified_fourier(
    history: PhaseHistory,
    *,
    window: Window = "taylor",
    oversample: float = 2,
    relative_chirp_rate_per_s: float | None = None,
    doppler_focus_hz: float = 0.0,
) -> Formed:
    """Image a turn that speeds up or slows down steadily.

    The relative chirp rate is angular acceleration over angular rate at mid-dwell, and the Doppler
    focus is where scatterers have no chirp. Without a rate, both are found by least entropy.

    Wang's matrix (eq. 16) is a Fourier transform over the time `t + rate * t**2 / 2`, so a
    non-uniform FFT applies it in O(M log M) a range cell.
    """
    grid = Grid.of(history, oversample)
    if relative_chirp_rate_per_s is None:
        relative_chirp_rate_per_s, doppler_focus_hz = _search(history, grid.box)
    times_s = grid.dwell.times_s
    bend_s = relative_chirp_rate_per_s / 2 * times_s**2
    samples = weighted(history, window, times_s + bend_s)
    samples *= phasor(doppler_focus_hz * bend_s)[:, None]
    pixels = grid.compress_range(to_doppler(samples, times_s + bend_s, grid.doppler))
    estimates = {
        "relative_chirp_rate_per_s": relative_chirp_rate_per_s,
        "doppler_focus_hz": doppler_focus_hz,
    }
    return Formed(grid.image(pixels), estimates)


def _search(history: PhaseHistory, box: Box) -> tuple[float, float]:
    """Descend on the strongest range cells, over a dwell that doubles from its middle."""
    if history.pulses < FEWEST_PULSES or not box.found:
        return 0.0, 0.0
    samples, times_s, middle_hz = decimate(history, box.doppler_hz.centre, box.doppler_hz.width)
    samples *= taper("taylor", history.frequencies_hz) / np.abs(samples).max()
    profiles = fft.ifft(samples, overwrite_x=True)
    cells = profiles.T[np.argsort(power(profiles).sum(axis=0))[-_CELLS:]]

    count, chirps = len(times_s), np.zeros(2)
    steepest = 2 * _STEEPEST / np.ptp(times_s)
    for halvings in range(max(0, int(np.log2(count / _SHORTEST_PART))), -1, -1):
        skip = (count - (count >> halvings)) // 2
        part = slice(skip, count - skip)
        chirps = _descend(
            cells[:, part], times_s[part], chirps, steepest, 1e-2 if halvings else 3e-4
        )
    rate, common_hz_s = map(float, chirps)
    return rate, middle_hz - common_hz_s / rate if rate else 0.0


def _descend(
    cells: ComplexArray, times_s: FloatArray, start: FloatArray, steepest: float, tolerance: float
) -> FloatArray:
    """The relative chirp rate, and the chirp rate at zero Doppler, of least entropy."""
    interval_s, rows = times_s[1] - times_s[0], fft.next_fast_len(2 * len(times_s))
    cells = cells * np.sqrt(taper("taylor", times_s))
    bend = (times_s**2 - np.mean(times_s**2)) / 2
    doppler_hz = ((np.arange(rows) - rows // 2) / (rows * interval_s)).astype(np.float32)
    # Steps of about a radian rms, for scatterers a fifth of the span from its middle.
    unit = np.array([5 * interval_s, 1]) / (2 * np.pi * bend.std())
    options = {"eps": 3e-3, "dtype": "complex64", "nthreads": 1, "upsampfac": 1.25}
    plan = finufft.Plan(1, (rows,), len(cells), isign=-1, **options)

    def cost(steps: FloatArray) -> tuple[float, FloatArray]:
        rate, common_hz_s = start + steps * unit
        samples = cells * phasor(-common_hz_s * bend)
        plan.setpts(radians((times_s + rate * bend) / (rows * interval_s)))
        entropy, slope = entropy_and_slope(plan.execute(samples))
        change = plan.execute(samples * bend.astype(np.float32))
        by_row = 4 * np.pi * np.sum(slope * change, axis=0).imag
        # L-BFGS-B's tolerance is relative; adding 100 makes it nearly absolute.
        return entropy + 100, np.array([by_row @ doppler_hz, by_row.sum()]) * unit

    bounds = [(np.array([-steepest, steepest]) - start[0]) / unit[0], (None, None)]
    limits = {"ftol": tolerance / 100, "maxfun": 30, "maxls": 6}
    best = optimize.minimize(
        cost, np.zeros(2), jac=True, method="L-BFGS-B", bounds=bounds, options=limits
    )
    return start + best.x * unit
