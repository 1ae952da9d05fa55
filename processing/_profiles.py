"""Range profiles."""

from ._arrays import ComplexArray, FloatArray
from ._history import PhaseHistory
from ._spectra import Axis, frequency_weights, to_range
from ._windows import Window
from .formers._grid import pixel_counts


def range_profiles(
    history: PhaseHistory, *, window: Window = "taylor", oversample: float = 2
) -> tuple[ComplexArray, FloatArray]:
    """Complex profiles [pulse, range] and their absolute ranges, about the reference range.

    A scatterer of amplitude a peaks at a.
    """
    _, count = pixel_counts(history.pulses, len(history.frequencies_hz), oversample)
    axis = Axis(history.range_window_m, count, -(count // 2))
    profiles = to_range(history.samples * frequency_weights(history, window), axis)
    return profiles, history.reference_range_m + axis.values
