"""Range profiles (HRRPs), and how many pixels a profile or an image gets."""

import math

from scipy import fft

from .._numerics import ComplexArray, FloatArray, Window
from ._dwell import MAX_PIXELS
from ._history import PhaseHistory
from ._transforms import Axis, to_range
from ._weights import frequency_weights


def range_profiles(
    history: PhaseHistory, *, window: Window = "taylor", oversample: float = 2
) -> tuple[ComplexArray, FloatArray]:
    """Compress each pulse in range. A scatterer of amplitude a peaks at a.

    Args:
        history: The echoes.
        window: The taper over frequency.
        oversample: The least number of samples in a range cell.

    Returns:
        Complex profiles, shape (pulses, ranges), and their absolute ranges in metres, shape
        (ranges,), which lie about the reference range.

    Raises:
        ValueError: The window is unknown, or `oversample` is under 1 or too large for memory.
    """
    _, count = pixel_counts(history.pulses, len(history.frequencies_hz), oversample)
    axis = Axis(history.range_window_m, count, -(count // 2))
    profiles = to_range(history.samples * frequency_weights(history, window), axis)
    return profiles, history.reference_range_m + axis.values


def pixel_counts(rows: float, columns: float, oversample: float) -> tuple[int, int]:
    """The size of an image of so many resolution cells. Refuses one that would not fit."""
    if not oversample >= 1:
        raise ValueError(f"oversample must be at least 1, not {oversample}")
    most = math.sqrt(MAX_PIXELS / (rows * columns))
    if oversample > most:
        remedy = f"use at most {math.floor(most)}, or take" if most >= 1 else "take"
        raise ValueError(
            f"oversample {oversample} on {rows:.0f} x {columns:.0f} cells makes an image of more "
            f"than {MAX_PIXELS:,} pixels; {remedy} fewer pulses or a narrower range gate"
        )
    counts = (fft.next_fast_len(max(2, math.ceil(n * oversample))) for n in (rows, columns))
    return next(counts), next(counts)
