"""The plain two-dimensional Fourier transform."""

from .._history import PhaseHistory
from .._spectra import to_doppler, weighted
from .._windows import Window
from ._grid import Formed, Grid


def range_doppler(
    history: PhaseHistory, *, window: Window = "taylor", oversample: float = 2
) -> Formed:
    """Image a target whose scatterers each stay in one range cell and one Doppler cell."""
    grid = Grid.of(history, oversample)
    spectra = to_doppler(weighted(history, window), grid.dwell.times_s, grid.doppler)
    return Formed(grid.image(grid.compress_range(spectra)))
