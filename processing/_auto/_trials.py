"""Stage 3, in time, where the turn is uneven: the CPI whose trial image resolves most.

Quick trials of each length are made at the moments of fastest turn. The best few are focused in
full, and the winner is lengthened for as long as that costs no scatterers.
"""

import math

import numpy as np

from .. import formers
from .._constants import COARSE_NATS, SEARCH_CELLS, SHORT_CPI_PULSES
from .._core import PhaseHistory
from .._inspection import Points
from .._numerics import FloatArray
from .._translation import PHASE, Aperture, PulseTrack, min_entropy_phase, strongest_cells
from ._compensate import compensate
from ._form import choose_rotation, form
from ._options import DOPPLER_FORMERS, AutoOptions

_MOMENTS = 16  # tried at each length. They lie in the faster half of the dwell, or further apart
_FINALISTS = 5  # polar format can lift a trial by a third, and so past several others
_GROWTH = 1.5  # from one length in full to the next
_AS_GOOD = 0.9  # of the best merit: chance changes it by about the rest
_BLURRED = 0.7  # of the best merit: it dips less than this while close pairs come apart
_SHARP_SHARE = 0.6  # of the peaks and the echo: with so much in focus, no CPI does clearly better
# So many sharp points, over so many Doppler cells RMS, are more than those on the axis of a turn.
_RIGID = 5
# RMS, in Doppler. A narrower image is little more than a range profile, however sharp its peaks.
_MIN_SPREAD_CELLS = 2
_MIN_POINTS = 2  # fewer cannot show a turn, since an autofocus sharpens any one of them


def sharpest_interval(
    history: PhaseHistory, spreads: FloatArray, options: AutoOptions
) -> slice | None:
    """The pulses that resolve most scatterers; None where no image shows separate ones.

    `spreads` is the echo's RMS spread in Doppler at each pulse, as a share of the PRF.
    """
    whole = slice(0, history.pulses)
    if _is_dense(history, whole) and _is_sharp(_quick_trial(history)):
        return whole
    trials = _quick_trials(history, spreads)
    finalists = [part for _, part in sorted(trials, key=lambda trial: -trial[0])[:_FINALISTS]]
    # A former that the user names may not follow the turn, and then needs a shorter CPI.
    plain = AutoOptions(former="range-doppler" if options.former in DOPPLER_FORMERS else "auto")

    def merit_in_full(part: slice) -> float:
        motion = compensate(history.select(part))
        formed, _ = form(motion, choose_rotation(motion, plain)[0], plain, 0.0)
        return _merit(Points.of(formed.image, motion.history))

    merits = [merit_in_full(part) for part in finalists]
    if not any(merits):
        return None
    most = max(merits)
    best = part = finalists[merits.index(most)]
    while part != whole:
        part = _about(history, (part.start + part.stop) // 2, _GROWTH * (part.stop - part.start))
        if not _is_dense(history, part) or (merit := merit_in_full(part)) < _AS_GOOD * most:
            break
        if merit > most or part == whole:
            best, most = part, merit
    return best


def _is_sharp(points: Points) -> bool:
    """Whether one turn fits the dwell. Another target, a propeller or a notch may blur the rest."""
    return points.share > _SHARP_SHARE or min(points.count, points.spread_cells) > _RIGID


def _quick_trials(history: PhaseHistory, spreads: FloatArray) -> list[tuple[float, slice]]:
    """Merits and their pulses. The length doubles, from one cell of spread, until blur sets in."""
    length = int(np.clip(1 / spreads.max(), SHORT_CPI_PULSES, history.pulses // 4))
    trials, most = list[tuple[float, slice]](), 0.0
    while length < history.pulses:
        parts = _fastest_parts(history, spreads, length)
        merits = [_merit(_quick_trial(history.select(part))) for part in parts]
        trials += zip(merits, parts, strict=True)
        if max(merits, default=0) < _BLURRED * most:
            break
        length, most = 2 * length, max([most, *merits])
    return [trial for trial in trials if trial[0]]


def _fastest_parts(history: PhaseHistory, spreads: FloatArray, length: int) -> list[slice]:
    """Intervals of one length, which overlap by half at most, fastest turn first."""
    turned = np.r_[0, np.cumsum(spreads)]
    turns = turned[length:] - turned[:-length]
    apart, parts = max(length // 2, history.pulses // (2 * _MOMENTS)), list[slice]()
    while len(parts) < _MOMENTS and turns[first := int(turns.argmax())] > 0:
        turns[max(0, first - apart + 1) : first + apart] = 0
        if _is_dense(history, part := slice(first, first + length)):
            parts.append(part)
    return parts


def _quick_trial(history: PhaseHistory) -> Points:
    """Of the range-Doppler image, after an alignment and a minimum-entropy phase adjustment."""
    aperture = Aperture.of(history)
    if aperture.pulses < 2:
        return Points()
    track = PulseTrack.of(aperture).track
    profiles = strongest_cells(aperture.profiles(track), SEARCH_CELLS)
    track[:, PHASE] += min_entropy_phase(aperture, profiles, COARSE_NATS)
    return Points.of(formers.range_doppler(aperture.motion(track).history).image, history)


def _merit(points: Points) -> float:
    """The scatterers that are resolved, less where they span few cells in Doppler."""
    resolved = points.spread_cells / math.hypot(points.spread_cells, _MIN_SPREAD_CELLS)
    return points.count * resolved if points.count >= _MIN_POINTS else 0.0


def _about(history: PhaseHistory, middle: int, length: float) -> slice:
    """So many pulses, as nearly about the middle one as the dwell allows."""
    count = min(round(length), history.pulses)
    first = min(max(middle - count // 2, 0), history.pulses - count)
    return slice(first, first + count)


def _is_dense(history: PhaseHistory, part: slice) -> bool:
    """Whether pulses fill at least half of the interval. Longer gaps would only waste a trial."""
    times_s = history.times_s[part]
    return bool(np.ptp(times_s) < 2 * len(times_s) * history.pulse_interval_s)
