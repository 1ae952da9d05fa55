"""What the alignments, the autofocus methods and `_auto` share: tracks, and searches for one."""

from ._aperture import PHASE, RANGE, Aperture, Track
from ._doppler import centred_motion, doppler_bins, integrate_phase, neighbour_phase, phase_motion
from ._doppler import strongest_cells, to_pulses, to_spectrum
from ._envelopes import envelope_spectra, envelopes, follow_reference, unwrapped_m
from ._gate_jumps import GateJumps
from ._joint_search import joint_search, whitened
from ._neighbours import Neighbours
from ._per_pulse import PulseTrack, min_entropy_phase, phase_adjusted, refine_each_pulse
from ._polynomial import nearest_polynomial, radial_rates, refine_polynomial, regrown_polynomial
from ._polynomial import rigid_modes
from ._radon_fourier import ORDER
from ._search import Bounds
from ._sharpness import Fit, Measure, Sharpness, negentropy, squared_power
