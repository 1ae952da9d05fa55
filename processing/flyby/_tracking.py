"""Range tracking (Song 3.1.1). Times count from mid-dwell, and ranges are absolute."""

import numpy as np
from numpy.polynomial import Legendre
from scipy import fft

from .._arrays import FloatArray, phasor
from .._extent import relative_power
from .._history import PhaseHistory
from .._spectra import Dwell, frequency_weights, workers
from ._ransac import ransac


def integrate_profiles(history: PhaseHistory, *, pulses: int = 32) -> tuple[FloatArray, FloatArray]:
    """Non-coherent integration: the times of blocks of pulses, and their power [block, cell].

    Cell 0 is at the reference range, and the cells wrap round.
    """
    blocks = history.pulses // pulses
    if not blocks:
        raise ValueError(f"blocks of {pulses} pulses do not fit into {history.pulses}")
    samples = history.samples[: blocks * pulses] * frequency_weights(history, "taylor")
    power = relative_power(fft.ifft(samples, overwrite_x=True, workers=workers(samples.size)))
    times_s = Dwell.of(history).times_s[: blocks * pulses]
    return times_s.reshape(blocks, -1).mean(axis=1), power.reshape(blocks, pulses, -1).mean(axis=1)


def track_peaks(history: PhaseHistory, power: FloatArray) -> FloatArray:
    """The range of each integrated profile's strongest cell, followed round the window's edges."""
    cells = power.shape[1]
    echo = above_noise(power)
    # The peak hops from one end of the target to the other, so it cannot be unwrapped itself.
    middle = np.unwrap(np.angle(echo @ phasor(np.arange(cells) / cells))) / (2 * np.pi)
    middle -= np.rint(middle[len(middle) // 2])
    peaks = power.argmax(axis=1) / cells
    return history.reference_range_m + (peaks - np.rint(peaks - middle)) * history.range_window_m


def range_trajectory(times_s: FloatArray, peaks_m: FloatArray, *, tolerance_m: float) -> Legendre:
    """The cubic in time that follows one prominent scatterer through the peaks."""
    return ransac(times_s, peaks_m, degree=3, tolerance=tolerance_m, trials=2000)[0]


def above_noise(power: FloatArray) -> FloatArray:
    """What integrated profiles hold beyond their noise and its ripple."""
    low, quartile = np.quantile(power, [0.05, 0.25], axis=1, keepdims=True)
    return np.maximum(power - (quartile + 3 * (quartile - low)), 0)
