"""Numerical tools, one of each kind. Nothing here knows of a phase history."""

from ._arrays import TINY, ComplexArray, FloatArray, phasor, power, relative_power, unit_power
from ._fitting import robust_polynomial, unwrap_turns
from ._noise import detection_threshold, excess_power, line_noise_floor, noise_floor
from ._noise import profile_noise_floor
from ._optimiser import MAX_ITERATIONS, minimise
from ._peaks import max_pool, parabolic_peak
from ._windows import Window, check_window, taper
