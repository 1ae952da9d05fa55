"""Whether an image, or what a target leaves of the data, is worth a search for a further target."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from .. import formers
from .._constants import GUARD_CELLS, SIDELOBE_LEVEL
from .._core import Dwell, PhaseHistory, unmoved
from .._detection import coarse_image, detections, stray_shares
from .._numerics import ComplexArray, relative_power
from ._finish import Finished
from ._options import AutoOptions
from ._targets import describe

# A further target is sought if these shares of the echo move through the image (-23 dB), or cover
# all its Dopplers. The phase noise of a real radar does the second, to a percent or two.
STRAY_SHARES = 0.005, 0.03
_OUTSHONE_SHARE = 0.1  # of the echo: with less beside one point, that point sets all the levels
SMOOTH_MODELS = "none", "joint-entropy"


def shows_others(first: Finished, options: AutoOptions) -> tuple[bool, bool]:
    """Whether echo moves through the image; and whether it does beside one far brighter point.

    Judged on an image that follows the turn, so that the target's own parts do not move.
    """
    history, image = first.checked.motion.history, first.checked.image
    cell_pixels = int(options.oversample)
    # In other images, a half of the spectrum is not the same half of the dwell at every pixel.
    if first.checked.steps[-1].method not in ("polar", "range-doppler"):
        image, cell_pixels = formers.polar(history, oversample=1, rotation=first.rotation).image, 1
    seconds = Dwell.of(history).seconds
    shows = bool(np.any(np.greater(stray_shares(image, seconds, cell_pixels), STRAY_SHARES)))
    # Stage 1 removes such a point as leakage, unless the phase or the gate jumps.
    if all(step.method in SMOOTH_MODELS for step in first.motion.steps):
        return shows, False
    energy = relative_power(image.pixels).sum(axis=0)
    beside = np.abs(np.arange(len(energy)) - energy.argmax()) > GUARD_CELLS * cell_pixels
    if (share := energy[beside].sum() / energy.sum()) > _OUTSHONE_SHARE:
        return shows, False
    # Turned down to twice the rest, the point is still what the rest is seen to walk past.
    rest = replace(image, pixels=image.pixels * np.where(beside, np.float32(1), np.sqrt(2 * share)))
    return shows, max(stray_shares(rest, seconds, cell_pixels)) > _OUTSHONE_SHARE


def holds_more(rest: PhaseHistory, echo: ComplexArray, whole_db: float) -> bool:
    """Whether the `rest` holds more than a target's leavings: echo beside it, or not at rest.

    That target's motion is out of the rest, and out of its own modelled `echo`.
    """
    image = formers.range_doppler(rest, oversample=1).image
    moving, smeared = stray_shares(image, Dwell.of(rest).seconds, 1)
    own = coarse_image(replace(rest, samples=echo)) > SIDELOBE_LEVEL
    near = ndimage.maximum_filter(own, GUARD_CELLS + 1, mode="wrap")
    left = detections(rest)
    beside = left[~near].sum() / (left.sum() or 1)
    part = 10 ** ((describe(unmoved(rest)).strength_db - whole_db) / 10)
    return bool(np.any(part * np.array([max(moving, beside), smeared]) > STRAY_SHARES))
