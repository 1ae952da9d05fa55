"""Polar format."""

from .._history import PhaseHistory
from .._rotation import Rotation
from .._windows import Window
from ._aperture import Aperture
from ._grid import Formed


def polar(
    history: PhaseHistory,
    *,
    window: Window = "taylor",
    oversample: float = 2,
    rotation: Rotation | None = None,
) -> Formed:
    """Image a turn of any width in plane waves, with each sample at (k sin a, k cos a).

    `rotation` defaults to the history's angles, or else to an estimate from the data.
    """
    aperture = Aperture.of(history, rotation, oversample)
    return aperture.formed(aperture.transform(aperture.samples(window), *aperture.looks()))
