"""Whether a history is of the kind that `doppler_history` is meant for."""

import numpy as np

from .._core import Dwell, PhaseHistory
from ._chain import MIN_BLOCKS
from ._doppler import doppler_centroid, motion_index, unwrap_doppler

# The least Doppler sweep times dwell, and the fewest pulses. Song's passes have 5,400 and 12,500.
_MIN_TIME_BANDWIDTH = 1024
# At least this share of the centroids lie within this share of the PRF of one polynomial.
_MIN_MATCHING, _TOLERANCE = 0.7, 0.05


def is_flyby(history: PhaseHistory) -> bool:
    """Measure whether the Doppler centroid falls smoothly and far, as a passing aircraft's does.

    Args:
        history: The echoes, with their motion.

    Returns:
        True for a flyby. Never where the angles are known.
    """
    dwell = Dwell.unchecked(history)
    if history.angles_rad is not None or min(dwell.slots, 2 * history.pulses) < _MIN_TIME_BANDWIDTH:
        return False
    times_s, centroid_hz = doppler_centroid(history)
    if len(times_s) < MIN_BLOCKS:
        return False
    doppler_hz = unwrap_doppler(times_s, centroid_hz, 1 / dwell.interval_s)
    _, share = motion_index(times_s, doppler_hz, tolerance_hz=_TOLERANCE / dwell.interval_s)
    time_bandwidth = -np.polyfit(times_s, doppler_hz, 1)[0] * dwell.seconds**2
    return bool(share > _MIN_MATCHING and time_bandwidth > _MIN_TIME_BANDWIDTH)
