"""Stage 1: take out what would hide the target. The methods are in `processing._clean`."""

import numpy as np

from .._clean import remove_static_clutter
from .._constants import SHORT_CPI_PULSES
from .._core import PhaseHistory
from .._detection import RangeTrack
from ._options import AutoOptions
from ._targets import find_mover

_MIN_STATIC_SHARE = 0.5  # of the energy: with less, the mover is what the motion search locks on


def clean(
    history: PhaseHistory, options: AutoOptions
) -> tuple[PhaseHistory, bool, RangeTrack | None, str]:
    """The history, whether its static clutter was removed, the mover that it hid, and why."""
    if options.remove_clutter is False:
        return history, False, None, "as stated"
    if options.remove_clutter:
        cleaned = remove_static_clutter(history)
        return cleaned, True, find_mover(cleaned), "as stated"
    if history.angles_rad is not None:
        return history, False, None, "the angles are known, so a static echo may be on the axis"
    if (share := _static_share(history)) <= _MIN_STATIC_SHARE:
        return history, False, None, f"static echoes hold only {share:.0%} of the energy"
    cleaned = remove_static_clutter(history)
    if track := find_mover(cleaned):
        return cleaned, True, track, f"static echoes hold {share:.0%} of the energy, over a mover"
    return history, False, None, "nothing moves behind the static echoes, so they are the target"


def _static_share(history: PhaseHistory) -> float:
    """The part of the energy that is the same in every pulse."""
    samples = history.samples[:: 1 + history.pulses // (8 * SHORT_CPI_PULSES)].astype(complex)
    mean = samples.mean(axis=0)
    return float(len(samples) * np.vdot(mean, mean).real / (np.vdot(samples, samples).real or 1))
