"""Methods that take something unwanted out of a phase history. `_auto` decides when they run."""

from ._clutter import remove_spectrum, remove_static_clutter
from ._sweep import RangeLines, remove_sweep_error, without_phase
