"""The plain two-dimensional Fourier transform."""

from .._core import PhaseHistory, to_doppler, weighted
from .._numerics import Window
from ._grid import Formed, Grid


def range_doppler(
    history: PhaseHistory, *, window: Window = "taylor", oversample: float = 2
) -> Formed:
    """Image a target whose scatterers each stay in one range cell and one Doppler cell.

    Args:
        history: Echoes whose translation has been removed.
        window: The taper over frequency and over the pulses.
        oversample: The least number of pixels in a resolution cell, along each axis.

    Returns:
        The image, [Doppler, range].

    Raises:
        ValueError: The window is unknown, or `oversample` is under 1 or too large for memory.
    """
    grid = Grid.of(history, oversample)
    spectra = to_doppler(weighted(history, window), grid.dwell.times_s, grid.doppler)
    return Formed(grid.image(grid.compress_range(spectra)))
