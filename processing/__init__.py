"""Arrays in, images out: ISAR motion compensation and image formation."""

from ._history import PhaseHistory, shift_in_range
from ._quality import Quality, contrast, entropy, peak_db
from ._results import FocusResult, Image, Motion, Step

__all__ = [
    "FocusResult",
    "Image",
    "Motion",
    "PhaseHistory",
    "Quality",
    "Step",
    "contrast",
    "entropy",
    "peak_db",
    "shift_in_range",
]
