"""Calibration: from an empty scene and a reference target to true range and cross-section.

`find_echo` and `estimate_response` measure the radar's system response. `subtract_background` and
`correct` remove clutter and response errors, and `point_response` measures the result.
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
