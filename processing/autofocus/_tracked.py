"""A first track, measured pulse by pulse, and whether to believe it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._track import PHASE, Aperture, Track, smooth_fit
from ..align._correlation import follow_reference
from ..align._envelopes import envelopes
from ._doppler import neighbour_phase

_STRAY_CELLS = 1.5
_MOST_STRAYS = 0.15


@dataclass(frozen=True, eq=False)
class Tracked:
    """The sub-integer alignment, with the phase that holds the Doppler centroid still.

    Attributes:
        shakes: The envelopes' scatter about a smooth path is motion, and is kept in the track.
            Otherwise it is noise, and is left out.
        strays: The share of the pulses that lie far from that path.
        walk_cells: How far the path reaches.
    """

    track: Track
    shakes: bool
    strays: float
    walk_cells: float

    @classmethod
    def of(cls, aperture: Aperture) -> Tracked:
        apparent_m = follow_reference(aperture, envelopes(aperture))
        smooth_m = smooth_fit(aperture.times_s, apparent_m)(aperture.times_s)
        tracks, coherences = [], []
        for range_m in (smooth_m, apparent_m):
            tracks.append(aperture.envelope(range_m))
            profiles = aperture.profiles(tracks[-1])
            tracks[-1][:, PHASE] = neighbour_phase(profiles)
            coherences.append(np.abs(np.vecdot(profiles[:-1], profiles[1:])).sum())
        shakes = bool(coherences[1] > 1.002 * coherences[0])
        strays = np.mean(np.abs(apparent_m - smooth_m) > _STRAY_CELLS * aperture.cell_m)
        return cls(tracks[shakes], shakes, float(strays), np.ptp(smooth_m) / aperture.cell_m)

    @property
    def is_steady(self) -> bool:
        return self.strays < _MOST_STRAYS
