"""Autofocus: phase adjustment of aligned profiles, and methods that correct range as well."""

from ._pga import pga
from ._phase_entropy import phase_entropy
from ._prominent_point import dominant_scatterer, multiple_scatterer

__all__ = ["dominant_scatterer", "multiple_scatterer", "pga", "phase_entropy"]
