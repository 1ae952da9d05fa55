"""The modified Fourier transform (Wang et al. 2018)."""

import finufft
import numpy as np
from numpy.polynomial import Polynomial
from scipy import fft, linalg

from .._arrays import ComplexArray, FloatArray, phasor, power
from .._extent import Box
from .._history import PhaseHistory
from .._rotation import FEWEST_PULSES, decimate, descend, entropy_and_slope, widening
from .._spectra import nufft_options, radians, to_doppler, weighted
from .._windows import Window, taper
from ._grid import Formed, Grid

_CELLS = 32
_REFOCUS_DEGREE = 7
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
    refocus: bool = False,
) -> Formed:
    """Image a turn that speeds up or slows down steadily.

    The relative chirp rate is angular acceleration over angular rate at mid-dwell, and the Doppler
    focus is where scatterers have no chirp. Without a rate, both are found by least entropy.
    `refocus` adds the higher terms of phase that an autofocus leaves on a blurred image.

    Wang's matrix (eq. 16) is a Fourier transform over the time `t + rate * t**2 / 2`, so a
    non-uniform FFT applies it in O(M log M) a range cell.
    """
    grid = Grid.of(history, oversample)
    leftover = Polynomial([0])
    if relative_chirp_rate_per_s is None:
        degree = _REFOCUS_DEGREE if refocus else 2
        relative_chirp_rate_per_s, doppler_focus_hz, leftover = _search(history, grid.box, degree)
    times_s = grid.dwell.times_s
    bend_s = relative_chirp_rate_per_s / 2 * times_s**2
    samples = weighted(history, window, times_s + bend_s)
    samples *= phasor(doppler_focus_hz * bend_s - leftover(times_s))[:, None]
    pixels = grid.compress_range(to_doppler(samples, times_s + bend_s, grid.doppler))
    estimates = {
        "relative_chirp_rate_per_s": relative_chirp_rate_per_s,
        "doppler_focus_hz": doppler_focus_hz,
    }
    return Formed(grid.image(pixels), estimates)


def _search(history: PhaseHistory, box: Box, degree: int) -> tuple[float, float, Polynomial]:
    """The relative chirp rate, the Doppler focus, and the turns of phase that are left over.

    It descends on the strongest range cells, over a dwell that doubles from its middle.
    """
    if history.pulses < FEWEST_PULSES or not box.found:
        return 0.0, 0.0, Polynomial([0])
    samples, times_s, middle_hz = decimate(history, box.doppler_hz.centre, box.doppler_hz.width)
    samples *= taper("taylor", history.frequencies_hz) / np.abs(samples).max()
    profiles = fft.ifft(samples, overwrite_x=True)
    strongest = np.argsort(power(profiles).sum(axis=0))[-_CELLS:]
    beyond = strongest / profiles.shape[1] - box.range_m.centre / box.range_m.period
    beyond -= np.rint(beyond)
    cells, depths = profiles.T[strongest], (beyond - beyond.mean()) / (beyond.std() or 1)

    count, found = len(times_s), np.zeros(degree + 1)
    steepest = 2 * _STEEPEST / float(np.ptp(times_s))
    for halvings, part in widening(count, _SHORTEST_PART, 4):
        # A looser end can stop on one short step, with the rate still a tenth out.
        free, tolerance = (3, 1e-2) if halvings else (degree + 1, 4e-5)
        found[:free] = _descend(
            cells[:, part], depths, times_s[part], found[:free], steepest, tolerance
        )
    rate, _, square, *higher = map(float, found)
    if rate == 0:
        return 0.0, 0.0, Polynomial([0, 0, square, *higher])
    return rate, middle_hz - 2 * square / rate, Polynomial([0, 0, 0, *higher])


def _descend(
    cells: ComplexArray,
    depths: FloatArray,
    times_s: FloatArray,
    start: FloatArray,
    steepest: float,
    tolerance: float,
) -> FloatArray:
    """The sharpest relative chirp rate, and turns of phase by depth * t**2, t**2, t**3 ...

    The turn's curvature makes a chirp that grows with `depths` in range. Wang's model leaves it
    in the image, but a search that ignored it would mistake some of it for acceleration.
    """
    interval_s, rows = times_s[1] - times_s[0], fft.next_fast_len(2 * len(times_s))
    cells = cells * np.sqrt(taper("taylor", times_s))
    doppler_hz = ((np.arange(rows) - rows // 2) / (rows * interval_s)).astype(np.float32)
    powers = np.vander(times_s, len(start), increasing=True)
    bend, shapes = powers[:, 2] / 2, powers[:, 2:]
    # Steps of about a radian rms, for scatterers a fifth of the span from its middle.
    triangle = np.linalg.qr(powers).R[2:, 2:] * (2 * np.pi / np.sqrt(len(times_s)))
    square = 1 / abs(triangle[0, 0])
    unit = linalg.block_diag(10 * interval_s * square, square, np.linalg.inv(triangle))
    options = {"dtype": "complex64", "isign": -1, **nufft_options(3e-3, rows, cells.size)}
    plan = finufft.Plan(1, (rows,), len(cells), **options)
    back = finufft.Plan(2, (rows,), 2 * len(cells), **options)

    def cost(steps: FloatArray) -> tuple[float, FloatArray]:
        guess = start + unit @ steps
        samples = cells * phasor(-shapes @ guess[2:] - np.outer(guess[1] * depths, shapes[:, 0]))
        points = radians((times_s + guess[0] * bend) / (rows * interval_s))
        plan.setpts(points)
        back.setpts(points)
        entropy, slope = entropy_and_slope(plan.execute(samples))
        sums = back.execute(np.vstack([slope * doppler_hz, slope])).reshape(2, *samples.shape)
        by_time, by_phase = 4 * np.pi * (sums * samples).imag
        by_rate, by_depth = by_time.sum(axis=0) @ bend, depths @ by_phase @ shapes[:, 0]
        return entropy, np.r_[by_rate, by_depth, by_phase.sum(axis=0) @ shapes] @ unit

    limits = (np.array([-steepest, steepest]) - start[0]) / unit[0, 0]
    return start + unit @ descend(cost, len(start), limits, tolerance)
