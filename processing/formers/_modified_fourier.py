"""The modified Fourier transform (Wang et al. 2018)."""

import finufft
import numpy as np
from numpy.polynomial import Polynomial
from scipy import fft, linalg

from .._constants import FINE_NATS, MIN_PULSES, NEGLIGIBLE_NATS, SEARCH_CELLS
from .._core import PhaseHistory, nufft_options, nufft_points, to_doppler, weighted
from .._detection import Box
from .._numerics import ComplexArray, FloatArray, Window, minimise, phasor, power, taper
from .._rotation import REFOCUS_ORDER, TRIAL_ERROR, decimate, entropy_and_gradient
from .._rotation import growing_subapertures
from ._grid import Formed, Grid

_MAX_CHIRP = 1.5  # relative chirp rate times half the dwell; at 1 the turn stops at one end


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

    Wang's matrix (eq. 16) is a Fourier transform over the time `t + rate * t**2 / 2`, so a
    non-uniform FFT applies it in O(M log M) a range cell.

    Args:
        history: Echoes whose translation has been removed.
        window: The taper over frequency and over the pulses.
        oversample: The least number of pixels in a resolution cell, along each axis.
        relative_chirp_rate_per_s: Angular acceleration over angular rate at mid-dwell. Without it,
            this and the next are found by least entropy.
        doppler_focus_hz: The Doppler at which scatterers have no chirp.
        refocus: Also find the higher orders of phase that an autofocus leaves on a blurred image.

    Returns:
        The image, [Doppler, range], with those two values as its estimates.

    Raises:
        ValueError: The window is unknown, or `oversample` is under 1 or too large for memory.
    """
    grid = Grid.of(history, oversample)
    leftover = Polynomial([0])
    if relative_chirp_rate_per_s is None:
        order = REFOCUS_ORDER if refocus else 2
        relative_chirp_rate_per_s, doppler_focus_hz, leftover = _search(history, grid.box, order)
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


def _search(history: PhaseHistory, box: Box, order: int) -> tuple[float, float, Polynomial]:
    """The relative chirp rate, the Doppler focus, and the turns of phase that are left over.

    It works on the strongest range cells, over a sub-aperture that doubles from mid-dwell.
    """
    if history.pulses < MIN_PULSES or not box.found:
        return 0.0, 0.0, Polynomial([0])
    samples, times_s, middle_hz = decimate(history, box.doppler_hz.centre, box.doppler_hz.width)
    samples *= taper("taylor", history.frequencies_hz) / np.abs(samples).max()
    profiles = fft.ifft(samples, overwrite_x=True)
    strongest = np.argsort(power(profiles).sum(axis=0))[-SEARCH_CELLS:]
    beyond = strongest / profiles.shape[1] - box.range_m.centre / box.range_m.period
    beyond -= np.rint(beyond)
    cells, depths = profiles.T[strongest], (beyond - beyond.mean()) / (beyond.std() or 1)

    found = np.zeros(order + 1)
    max_rate = 2 * _MAX_CHIRP / float(np.ptp(times_s))
    for halvings, part in growing_subapertures(len(times_s), 2 * MIN_PULSES):
        # Early stages move only the three terms in t**2. The entropy is nearly flat along the
        # rate, so the last stage must converge closely.
        free, tolerance = (3, 2 * NEGLIGIBLE_NATS) if halvings else (order + 1, FINE_NATS)
        found[:free] = _refined(
            cells[:, part], depths, times_s[part], found[:free], max_rate, tolerance
        )
    rate, _, square, *higher = map(float, found)
    if rate == 0:
        return 0.0, 0.0, Polynomial([0, 0, square, *higher])
    return rate, middle_hz - 2 * square / rate, Polynomial([0, 0, 0, *higher])


def _refined(
    cells: ComplexArray,
    depths: FloatArray,
    times_s: FloatArray,
    start: FloatArray,
    max_rate: float,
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
    # Steps of about a radian RMS, for scatterers spread evenly over the Doppler span.
    triangle = np.linalg.qr(powers).R[2:, 2:] * (2 * np.pi / np.sqrt(len(times_s)))
    square = 1 / abs(triangle[0, 0])
    unit = linalg.block_diag(2 * square / doppler_hz.std(), square, np.linalg.inv(triangle))
    options = {"dtype": "complex64", "isign": -1, **nufft_options(TRIAL_ERROR, rows, cells.size)}
    plan = finufft.Plan(1, (rows,), len(cells), **options)
    back = finufft.Plan(2, (rows,), 2 * len(cells), **options)

    def cost(steps: FloatArray) -> tuple[float, FloatArray]:
        guess = start + unit @ steps
        samples = cells * phasor(-shapes @ guess[2:] - np.outer(guess[1] * depths, shapes[:, 0]))
        points = nufft_points((times_s + guess[0] * bend) / (rows * interval_s))
        plan.setpts(points)
        back.setpts(points)
        entropy, gradient = entropy_and_gradient(plan.execute(samples))
        sums = back.execute(np.vstack([gradient * doppler_hz, gradient])).reshape(2, *samples.shape)
        by_time, by_phase = 4 * np.pi * (sums * samples).imag
        by_rate, by_depth = by_time.sum(axis=0) @ bend, depths @ by_phase @ shapes[:, 0]
        return entropy, np.r_[by_rate, by_depth, by_phase.sum(axis=0) @ shapes] @ unit

    limits = (np.array([-max_rate, max_rate]) - start[0]) / unit[0, 0]
    return start + unit @ minimise(cost, np.zeros(len(start)), tolerance, first_bounds=limits)[0]
