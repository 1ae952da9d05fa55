"""Song et al. 2017: the motion of an aircraft that flies past, from its Doppler history.

`doppler_history` runs the steps in order, and `formers.subaperture` forms the image.
"""

from ._chain import doppler_history
from ._recognition import is_flyby
from ._doppler import doppler_centroid, motion_index, resolve_ambiguity
from ._pass import StraightPass
from ._pass import pass_rotation as pass_rotation
from ._tracking import integrate_profiles, range_trajectory, track_peaks
from ._velocity import look_misregistration, maximise_contrast

__all__ = [
    "StraightPass",
    "doppler_centroid",
    "doppler_history",
    "integrate_profiles",
    "is_flyby",
    "look_misregistration",
    "maximise_contrast",
    "motion_index",
    "range_trajectory",
    "resolve_ambiguity",
    "track_peaks",
]
