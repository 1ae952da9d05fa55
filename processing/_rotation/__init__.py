"""The target's rotation: its model, and its estimation from the sharpness of the image."""

from ._descent import descend, widening
from ._model import Rotation, look, steady
from ._patch import Patch, decimate, middle_band
from ._search import FEWEST_PULSES, search_rotation
from ._sharpness import entropy_and_slope

__all__ = [
    "FEWEST_PULSES",
    "Patch",
    "Rotation",
    "decimate",
    "descend",
    "entropy_and_slope",
    "look",
    "middle_band",
    "search_rotation",
    "steady",
    "widening",
]
