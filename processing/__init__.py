"""Arrays in, images out: ISAR motion compensation and image formation."""

from . import align, autofocus, flyby, formers
from ._clutter import remove_static_clutter
from ._compensate import AlignMethod, AutofocusMethod, compensate
from ._focus import Former, focus
from ._gate import crop_range, find_target
from ._history import PhaseHistory, shift_in_range
from ._interval import best_interval
from ._profiles import range_profiles
from ._quality import Quality, contrast, entropy, peak_db
from ._results import FocusResult, Image, Motion, Step
from ._windows import Window

__all__ = [
    "AlignMethod",
    "AutofocusMethod",
    "FocusResult",
    "Former",
    "Image",
    "Motion",
    "PhaseHistory",
    "Quality",
    "Step",
    "Window",
    "align",
    "autofocus",
    "best_interval",
    "compensate",
    "contrast",
    "crop_range",
    "entropy",
    "find_target",
    "flyby",
    "focus",
    "formers",
    "peak_db",
    "range_profiles",
    "remove_static_clutter",
    "shift_in_range",
]
