"""Calibration: from an empty scene and a reference target to true range and cross-section.

`find_echo` and `estimate_response` measure a radar. `subtract_background` and `correct` undo its
flaws, and `point_response` shows how well.
"""

from ._correction import Response, correct, subtract_background
from ._echo import Echo, find_echo
from ._estimate import estimate_response
from ._gating import mean_pulse, referred_to
from ._imbalance import Imbalance, estimate_imbalance
from ._point import PointResponse, point_response
from ._references import Reference

__all__ = [
    "Echo",
    "Imbalance",
    "PointResponse",
    "Reference",
    "Response",
    "correct",
    "estimate_imbalance",
    "estimate_response",
    "find_echo",
    "mean_pulse",
    "point_response",
    "referred_to",
    "subtract_background",
]
