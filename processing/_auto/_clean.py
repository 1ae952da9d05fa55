"""Stage 1: take out what would hide the target. The methods are in `processing._clean`."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import ndimage

from .._clean import notch_hz, remove_spectrum, remove_static_clutter
from .._constants import GUARD_CELLS
from .._core import Dwell, Image, PhaseHistory, range_profiles
from .._detection import RangeTrack, clutter_spread_hz, detections, dominant_echo, lasting_share
from .._detection import has_widespread_clutter, mover_gap, static_share
from .._numerics import ComplexArray, power
from .._rotation import is_distance
from ._compensate import compensate, motion_doppler_hz
from ._options import AutoOptions
from ._targets import count_scatterers, find_mover, holds_target

_MIN_STATIC_SHARE = 0.5  # of the energy: with less, the mover is what the motion search locks on
_MINOR_SHARE = 0.1  # of the energy: an echo with less does not lead a motion search
_VISIBLE_SHARE = 0.01  # of the energy: less clutter hardly shows beside the target
_LEAKAGE_SHARE = 0.99  # of the energy: 20 dB above the rest, which is rare within one target
_BODY_SCATTERERS = 7  # fewer lie on one side of their axis by chance, over once in 50 times
_APART = 1.5  # a ratio of distances: no target is half as long as it is far away


@dataclass(frozen=True)
class Cleaned:
    """The outcome of this stage.

    Attributes:
        removed: Whether static clutter was removed, and `reason` why or why not.
        track: Of the mover that it hid.
        notes: For the user, where the choice was not stated.
        doubts: Where that choice could not be made with certainty.
        estimates: How much was removed, by name with its unit.
    """

    history: PhaseHistory
    reason: str
    removed: bool = False
    track: RangeTrack | None = None
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    estimates: dict[str, float] = field(default_factory=dict)


def clean(
    history: PhaseHistory, options: AutoOptions, trial: Callable[[PhaseHistory], Image]
) -> Cleaned:
    """Remove static echoes if a mover's image is better without them. `trial` forms an image."""
    cleaned = _choose(history, options, trial)
    if not cleaned.removed and options.remove_clutter is None and history.angles_rad is None:
        cleaned = _without_ground(history) or cleaned
    width_hz = notch_hz(cleaned.history)
    return replace(cleaned, estimates={"clutter_notch_hz": width_hz}) if width_hz else cleaned


def _choose(
    history: PhaseHistory, options: AutoOptions, trial: Callable[[PhaseHistory], Image]
) -> Cleaned:
    if options.remove_clutter is False:
        return Cleaned(history, "as stated")
    spectrum, share = dominant_echo(history)
    if options.remove_clutter:
        cleaned, track = _without_static(history, spectrum if share > _MIN_STATIC_SHARE else None)
        return Cleaned(cleaned, "as stated", True, track)
    if history.angles_rad is not None:
        return Cleaned(history, "the angles are known, so a static echo may be on the axis")
    if share <= _MIN_STATIC_SHARE:
        return Cleaned(history, f"no static echo holds more than {share:.0%} of the energy")
    cleaned, track = _without_static(history, spectrum)
    static_m = _strongest_range_m(history)
    static = f"static echo at {static_m:z.4g} m"
    removed = (f"The {static} was removed as clutter. If it is wanted, use --keep-clutter.",)
    kept = (f"The {static} is imaged as part of the target. If it is not, use --remove-clutter.",)
    if track is None:
        if not holds_target(cleaned) or _moves_both_ways(cleaned):
            return Cleaned(history, "nothing crosses the static echoes, so they are the target")
        near_m, far_m = sorted([static_m, _strongest_range_m(cleaned)])
        if share > _LEAKAGE_SHARE and is_distance(history, far_m) and far_m > _APART * near_m:
            reason = "static echoes are over 20 dB above a mover at another distance"
            return Cleaned(cleaned, reason, True, notes=removed)
        return Cleaned(history, "what moves may be a part of the static echo's target", notes=kept)

    if abs(track.speed_m_s) > history.wavelength_m / (4 * history.pulse_interval_s):
        reason = "the mover's Doppler is beyond half the PRF, so it shares no image with them"
        return Cleaned(cleaned, f"static echoes dominate, and {reason}", True, track)
    if _moves_both_ways(cleaned):
        return Cleaned(history, "echoes move both ways about the static one, which is on the axis")
    # Ranges that count from the target's own centre hold no leakage from an antenna.
    if share > _LEAKAGE_SHARE and history.reference_range_m > 0:
        return Cleaned(cleaned, "static echoes are over 20 dB above a mover", True, track, removed)
    if abs(_strongest_range_m(cleaned) - static_m) < GUARD_CELLS / 2 * history.range_cell_m:
        return Cleaned(history, "the static echo moves too, so it cannot be removed", notes=kept)
    if _shows_mover(trial(history), trial(cleaned), history):
        return Cleaned(history, "the mover focuses as well beside the static echoes", notes=kept)
    doubt = (
        f"The {static} was removed, since the mover focuses only without it. It could be a part of "
        "the target on its axis of rotation: compare with --keep-clutter."
    )
    return Cleaned(
        cleaned, "the mover focuses only without static echoes", True, track, (), (doubt,)
    )


def _without_ground(history: PhaseHistory) -> Cleaned | None:
    """Without static echoes that cannot be a part of a target which travels on one side of them.

    They cannot if they lie at most ranges, or half its own size or more from that target.
    """
    widespread = has_widespread_clutter(history, _VISIBLE_SHARE)
    if not widespread and static_share(history) < _MINOR_SHARE:
        return None
    # Gaps spread a static echo over all Dopplers, so what sways is measured without it.
    spread_hz = clutter_spread_hz(remove_static_clutter(history), _VISIBLE_SHARE)
    cleaned = remove_static_clutter(history, spread_hz=spread_hz)
    if not widespread and (mover_gap(history, cleaned) < 1 / 2 or _moves_both_ways(cleaned)):
        return None
    motion = compensate(cleaned)
    doppler_hz = motion_doppler_hz(cleaned, motion.radial_range_m)
    if (
        not motion.target_found
        or np.abs(doppler_hz).max() < 2 * spread_hz + GUARD_CELLS / Dwell.of(history).seconds
    ):
        return None
    if not widespread and count_scatterers(motion.history) < _BODY_SCATTERERS:
        return None
    note = "Static echoes were removed as clutter. If they are wanted, use --keep-clutter."
    where = "at most ranges, and a target passes them" if widespread else "apart from a target"
    return Cleaned(cleaned, f"static echoes lie {where}", True, notes=(note,))


def _without_static(
    history: PhaseHistory, spectrum: ComplexArray | None
) -> tuple[PhaseHistory, RangeTrack | None]:
    """The history without its mean, and a mover's track.

    What wavers goes too, as far as a mover is still found: whatever has the dominant echo's
    `spectrum`, and then Doppler as far out as the clutter's reaches, where a mover at a blind
    speed also lies.
    """
    stages = [remove_static_clutter(history)]
    if spectrum is not None and lasting_share(stages[0], spectrum) > _MINOR_SHARE:
        stages.append(remove_spectrum(stages[0], spectrum))
    unnotched = stages[-1]
    if spread_hz := clutter_spread_hz(unnotched, _VISIBLE_SHARE):
        stages.append(remove_static_clutter(unnotched, spread_hz=spread_hz))
    for cleaned in reversed(stages):
        if track := find_mover(cleaned):
            return cleaned, track
    return unnotched, None


def _moves_both_ways(history: PhaseHistory) -> bool:
    """Whether echoes both approach and recede, in each half of the dwell."""
    for half in (slice(history.pulses // 2), slice(history.pulses // 2, None)):
        energy = detections(history.select(half)).sum(axis=1)
        approaching = energy[: len(energy) // 2].sum() / (energy.sum() or 1)
        if not _MINOR_SHARE < approaching < 1 - _MINOR_SHARE:
            return False
    return True


def _shows_mover(with_static: Image, without: Image, history: PhaseHistory) -> bool:
    """Whether the mover's strongest peak is also there beside the static echoes, within 3 dB."""
    mover, both = power(without.pixels), power(with_static.pixels)
    peak_m = without.range_m[mover.max(axis=0).argmax()]
    near = np.abs(with_static.range_m - peak_m) <= history.range_cell_m
    peaks = both[:, near][(both == ndimage.maximum_filter(both, GUARD_CELLS + 1))[:, near]]
    return bool(np.any((2 * peaks > mover.max()) & (peaks < 2 * mover.max())))


def _strongest_range_m(history: PhaseHistory) -> float:
    profiles, range_m = range_profiles(history.select(slice(None, None, 1 + history.pulses // 8)))
    return float(range_m[np.abs(profiles).sum(axis=0).argmax()])
