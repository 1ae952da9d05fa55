"""Measurements of a finished image and its data, from which `_auto` gives its verdict."""

from ._ambiguity import aliased_doppler_hz
from ._cutouts import Cutouts
from ._levels import Levels, gap_sidelobe_level, spike_share
from ._looks import Looks
from ._points import Points
