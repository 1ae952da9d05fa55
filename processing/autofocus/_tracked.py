"""A first track, measured pulse by pulse, and whether to believe it."""

from __future__ import annotations

from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from .._arrays import FloatArray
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
        off_cells = np.abs(apparent_m - smooth_m) / aperture.cell_m
        smooth, smooth_coherence = _with_phase(aperture, smooth_m)
        # An outlier is a false match, unless the range gate really jumped.
        wild = off_cells > max(_STRAY_CELLS / 2, 6 * np.median(off_cells))
        choices_m = [apparent_m, np.where(wild, smooth_m, apparent_m)][: 1 + int(wild.any())]
        rough, coherence = max((_with_phase(aperture, m) for m in choices_m), key=itemgetter(1))
        shakes = coherence > 1.002 * smooth_coherence
        walk_cells = float(np.ptp(smooth_m)) / aperture.cell_m
        strays = float(np.mean(off_cells > _STRAY_CELLS))
        return cls(rough if shakes else smooth, shakes, strays, walk_cells)

    @property
    def is_steady(self) -> bool:
        return self.strays < _MOST_STRAYS


def _with_phase(aperture: Aperture, apparent_m: FloatArray) -> tuple[Track, float]:
    """The track of these envelopes, and how alike it leaves neighbouring pulses."""
    track = aperture.envelope(apparent_m)
    profiles = aperture.profiles(track)
    track[:, PHASE] = neighbour_phase(profiles)
    return track, float(np.abs(np.vecdot(profiles[:-1], profiles[1:])).sum())
