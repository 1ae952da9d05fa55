"""Arrays in, images out: ISAR motion compensation and image formation.

`__init__.pyi` lists the names. Each loads on first use, so that importing this package is free.
"""

import lazy_loader

__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)

# These are shared with radar_daq, and are not promised to anyone else.
_INTERNAL = {"TRACK_ONLY_NOTE", "choose_from_survey", "longest_burst", "select_data", "max_pool"}
_INTERNAL |= {"SPEED_OF_LIGHT_M_S", "detection_threshold", "noise_floor", "parabolic_peak"}
_INTERNAL |= {"choose_band", "relative_power"}
__all__ = [name for name in _names if name not in _INTERNAL]
