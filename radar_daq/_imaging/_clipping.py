"""Blanking the few pulses of a recording that the digitizer clipped badly."""

import numpy as np
from numpy.typing import NDArray

from processing import PhaseHistory, mask_samples

from .._store import Pulses, Recording

# With this share of its samples at the rails, a noise-like echo is in error by -15 dB. The estimate
# of a blanked pulse is out by -15 to -27 dB, so one that clips less gains little or nothing.
_HARMFUL_SHARE = 0.1
# Of the pulses. Beyond it the gain is simply too high, and the weakest pulses are no fair sample.
_MAX_BLANKED_SHARE = 0.25


def without_clipped(
    history: PhaseHistory, recording: Recording, pulses: slice
) -> tuple[PhaseHistory, list[str]]:
    """The history of these pulses with the badly clipped ones in its mask, and a note on them."""
    if recording.clipped is None or not (flagged := recording.clipped[pulses]).any():
        return history, []
    harmed = flagged & np.concatenate([_harmed(block) for block in recording.blocks(pulses)])
    if not (count := int(harmed.sum())):
        return history, []
    found = f"Badly clipped pulses, {count} of the {history.pulses} read,"
    if count > _MAX_BLANKED_SHARE * history.pulses:
        return history, [f"{found} are too many to blank. They may cause ghosts, and low levels."]
    return mask_samples(history, harmed[:, None]), [f"{found} were blanked."]


def _harmed(block: Pulses) -> NDArray[np.bool_]:
    """In a pulse that clipped, the highest and the lowest code are the rails."""
    codes = block.samples.reshape(len(block.samples), -1)
    highest, lowest = codes.max(axis=1, keepdims=True), codes.min(axis=1, keepdims=True)
    return np.mean((codes == highest) | (codes == lowest), axis=1) > _HARMFUL_SHARE
