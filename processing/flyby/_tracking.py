"""Range tracking (Song 3.1.1). Times count from mid-dwell, and ranges are absolute."""

import numpy as np
from numpy.polynomial import Legendre
from scipy import fft

from .._core import Dwell, PhaseHistory, frequency_weights, workers
from .._numerics import FloatArray, excess_power, phasor, relative_power
from ._ransac import ransac

BLOCK_PULSES = 32  # pulses integrated at a time: an aircraft stays within about a cell for so long
_TRAJECTORY_TRIALS = 2000  # draws four peaks of one scatterer, even one with a quarter of them


def integrate_profiles(
    history: PhaseHistory, *, pulses: int = BLOCK_PULSES
) -> tuple[FloatArray, FloatArray]:
    """Integrate the range profiles non-coherently, in blocks of pulses.

    Args:
        history: The echoes.
        pulses: How many make a block.

    Returns:
        Each block's time in seconds from mid-dwell, shape (blocks,), and its relative power,
        shape (blocks, cells). Cell 0 is at the reference range, and the cells wrap round.

    Raises:
        ValueError: The history is shorter than one block.
    """
    blocks = history.pulses // pulses
    if not blocks:
        raise ValueError(f"blocks of {pulses} pulses do not fit into {history.pulses}")
    samples = history.samples[: blocks * pulses] * frequency_weights(history, "taylor")
    power = relative_power(fft.ifft(samples, overwrite_x=True, workers=workers(samples.size)))
    times_s = Dwell.of(history).times_s[: blocks * pulses]
    return times_s.reshape(blocks, -1).mean(axis=1), power.reshape(blocks, pulses, -1).mean(axis=1)


def track_peaks(history: PhaseHistory, power: FloatArray) -> FloatArray:
    """The range of each integrated profile's strongest cell, followed round the window's edges.

    Args:
        history: The echoes.
        power: From `integrate_profiles`, shape (blocks, cells).

    Returns:
        Absolute ranges in metres, shape (blocks,).
    """
    cells = power.shape[1]
    echo = excess_power(power, max(history.pulses // len(power), 1))
    # The peak hops from one end of the target to the other, so the centroid is unwrapped instead.
    middle = np.unwrap(np.angle(echo @ phasor(np.arange(cells) / cells))) / (2 * np.pi)
    middle -= np.rint(middle[len(middle) // 2])
    peaks = power.argmax(axis=1) / cells
    return history.reference_range_m + (peaks - np.rint(peaks - middle)) * history.range_window_m


def range_trajectory(times_s: FloatArray, peaks_m: FloatArray, *, tolerance_m: float) -> Legendre:
    """The cubic in time that follows one prominent scatterer through the peaks.

    Args:
        times_s: Of the blocks, in seconds from mid-dwell, shape (blocks,).
        peaks_m: From `track_peaks`, in metres, of the same shape.
        tolerance_m: A peak this near the cubic belongs to that scatterer.

    Returns:
        Range in metres as a function of time.

    Raises:
        ValueError: There are fewer than four peaks.
    """
    return ransac(times_s, peaks_m, degree=3, tolerance=tolerance_m, trials=_TRAJECTORY_TRIALS)[0]
