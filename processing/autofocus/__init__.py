"""Autofocus: phase adjustment of aligned profiles, and methods that correct range as well."""

from ._joint_entropy import joint_entropy
from ._parametric import contrast, entropy
from ._pga import pga
from ._phase_entropy import phase_entropy
from ._prominent_point import dominant_scatterer, multiple_scatterer

__all__ = [
    "contrast",
    "dominant_scatterer",
    "entropy",
    "joint_entropy",
    "multiple_scatterer",
    "pga",
    "phase_entropy",
]
