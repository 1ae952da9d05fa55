"""The target's rotation: its model, and its estimation from the sharpness of the image."""

from ._chip import Chip, decimate, middle_band
from ._model import Rotation, is_distance, is_wide_scan, look_direction, sorted_by_angle, uniform
from ._search import MAX_TURN_RAD, REFOCUS_ORDER, growing_subapertures, search_rotation
from ._sharpness import TRIAL_ERROR, entropy_and_gradient
