"""Polar format."""

from .._core import PhaseHistory
from .._numerics import Window
from .._rotation import Rotation
from ._geometry import Geometry
from ._grid import Formed


def polar(
    history: PhaseHistory,
    *,
    window: Window = "taylor",
    oversample: float = 2,
    rotation: Rotation | None = None,
) -> Formed:
    """Image a turn of any width in plane waves, with each sample at (k sin a, k cos a).

    Args:
        history: Echoes whose translation has been removed.
        window: The taper over frequency and over the pulses.
        oversample: The least number of pixels in a resolution cell, along each axis.
        rotation: From `estimate_rotation`. By default the history's angles, or else an estimate.

    Returns:
        The image, [cross-range, range], in metres where the rotation is known; the rotation's
        estimates; and notes for the user.

    Raises:
        ValueError: The window is unknown, `oversample` is under 1 or too large for memory, or
            `rotation` is of other pulses.
    """
    geometry = Geometry.of(history, rotation, oversample)
    return geometry.formed(geometry.transform(geometry.samples(window), *geometry.looks()))
