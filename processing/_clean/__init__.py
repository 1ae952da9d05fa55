"""Methods that take something unwanted out of a phase history. `_auto` decides when they run."""

from ._clutter import notch_hz, remove_spectrum, remove_static_clutter
from ._interference import blank, find_interference, remove_interference, without_static
from ._missing import Filled, estimate_missing, fill, lost_share, with_blank_pulses
from ._scatterers import ScattererGrid
from ._sparse_fit import ROUNDS
from ._subtraction import subtract_target, target_echoes
from ._sweep import RangeLines, remove_sweep_error, without_phase
