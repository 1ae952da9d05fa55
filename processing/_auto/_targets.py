"""Stage 2: whether there is a target, and where, as measured by `processing._detection`."""

from .._constants import GUARD_CELLS, MIN_PULSES, SHORT_CPI_PULSES
from .._core import PhaseHistory
from .._detection import NOISE_EVIDENCE_NATS, RangeTrack, evidence_nats, strongest_track

PHASE_FIT_NATS = 2.0  # the most evidence that fitting a phase to one pulse makes of noise
# Along a line through noise the strength is 0.4 at most, give or take 0.13: this is 6 sigma above.
_MIN_TRACK_NATS = 1.2


def find_mover(history: PhaseHistory) -> RangeTrack | None:
    """The track of a target that walks in range, in a history without its static clutter."""
    if history.pulses < MIN_PULSES:
        return None
    track = strongest_track(history)
    # What is left of clutter stays within its own main lobe.
    walks = abs(track.last_m - track.first_m) >= GUARD_CELLS / 2 * history.range_cell_m
    return track if walks and track.strength_nats >= _MIN_TRACK_NATS else None


def holds_target(history: PhaseHistory, fitted_nats: float = 0.0) -> bool:
    """Whether the image holds more than noise, even noise to which a motion has been fitted.

    `fitted_nats` is the evidence, for each pulse, that the fit could make of noise. A short CPI is
    tried first, since it is quick and needs no focus.
    """
    first = max(0, (history.pulses - SHORT_CPI_PULSES) // 2)
    parts = history.select(slice(first, first + SHORT_CPI_PULSES)), history
    return any(evidence_nats(p) > NOISE_EVIDENCE_NATS + fitted_nats * p.pulses for p in parts)
