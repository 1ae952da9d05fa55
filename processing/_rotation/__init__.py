"""The target's rotation: its model, and its estimation from the sharpness of the image."""

from ._model import Rotation, look
from ._search import estimate_rotation

__all__ = ["Rotation", "estimate_rotation", "look"]
