"""Arrays in, images out: ISAR motion compensation and image formation."""

from . import align, autofocus
from ._compensate import AlignMethod, AutofocusMethod, compensate
from ._history import PhaseHistory, shift_in_range
from ._quality import Quality, contrast, entropy, peak_db
from ._results import FocusResult, Image, Motion, Step

__all__ = [
    "AlignMethod",
    "AutofocusMethod",
    "FocusResult",
    "Image",
    "Motion",
    "PhaseHistory",
    "Quality",
    "Step",
    "align",
    "autofocus",
    "compensate",
    "contrast",
    "entropy",
    "peak_db",
    "shift_in_range",
]
