"""Measurements of an echo against the noise: where it lies, and how sure it is.

The named methods use these too, to work on the target's cells alone. What is done about a
measurement is decided in `_auto`.
"""

from ._evidence import NOISE_EVIDENCE_NATS, evidence_nats
from ._extent import Box, Extent, coarse_image, detections, locate_target
from ._local import bulk_doppler, local_floor, locate_scatterers
from ._range_extent import block_profiles, echo_ranges, find_target
from ._range_track import RangeTrack, strongest_track
from ._rotors import without_rotors
from ._static import clutter_spread_hz, dominant_echo, lasting_share, has_widespread_clutter
from ._static import mover_gap, static_share
from ._strays import locate_at_rest, stray_shares
