"""Before the front end, for range profiles: whether their spectrum is centred on zero."""

from collections.abc import Sequence

import numpy as np
from scipy import fft, special

from .._constants import CLEAR_NATS, FALSE_ALARM_RATE, NEGLIGIBLE_NATS, OUTLIER_SIGMAS
from .._core import PhaseHistory
from .._numerics import detection_threshold, noise_floor, power, unit_power
from ..frontend import compare_bands

# Speckle and noise pass this in one score, with either sign, at the false-alarm rate.
_SCORE_THRESHOLD = -float(special.ndtri(FALSE_ALARM_RATE / 2))
# Range walk within a block spreads the band over as many Doppler bins, and each bin then holds too
# little of the band to show where it ends.
_MAX_WALK_CELLS = 4
_STEPS_PER_CELL = 16  # of the search for the walk between two pulses


def choose_band(blocks: Sequence[PhaseHistory]) -> tuple[bool | None, bool]:
    """Find where the band lies in the spectrum of range profiles.

    Args:
        blocks: A few runs of some 32 pulses. Their samples are the DFTs of the profiles from bin 0,
            `fft(ifftshift(profile))`, with no range gate.

    Returns:
        Whether the profiles are at baseband, so that the samples need an `fftshift`, or None where
        the data do not tell. Then whether that matters: False where both readings give the same
        image, as they do for points on whole cells.

    Raises:
        ValueError: There is no block, or the blocks differ in their number of frequencies.
    """
    if len({len(block.frequencies_hz) for block in blocks}) != 1:
        raise ValueError("give one or more blocks, all with the same number of frequencies")
    evidence = compare_bands(_without_walk(blocks))
    matters = not evidence.mismatch < NEGLIGIBLE_NATS
    # Near the noise the sidelobes score nearly nothing, so the sum keeps a variance of about 1. A
    # flat band has no dip, and its score would only add to that variance.
    dip = evidence.edges if abs(evidence.edges) > _SCORE_THRESHOLD else 0.0
    score = evidence.sharpness + evidence.sidelobes + dip
    if abs(score) > _SCORE_THRESHOLD:
        return score > 0, matters
    # A few steady points are too few terms for a score, but one reading is clearly the sharper.
    if abs(evidence.gain_nats) > CLEAR_NATS and abs(evidence.gain_sigmas) > OUTLIER_SIGMAS:
        return evidence.gain_nats > 0, matters
    return None, matters


def _without_walk(blocks: Sequence[PhaseHistory]) -> Sequence[PhaseHistory]:
    """The blocks, cut so short that the echo stays in its cells within each."""
    samples = [unit_power(block.samples) for block in blocks]
    products = np.array([(each[1:] * each[:-1].conj()).sum(axis=0) for each in samples])
    count = products.shape[1]
    # The correlation of neighbouring pulses against their shift, in both readings of the band.
    readings = fft.ifft([products, fft.fftshift(products, 1)], _STEPS_PER_CELL * count)
    match = power(readings).mean(axis=1).max(axis=0)
    if match.max() <= noise_floor(match) * detection_threshold(2 * count, len(blocks)):
        return blocks
    walk_cells = abs(fft.fftfreq(len(match), 1 / count)[match.argmax()])
    if walk_cells * max(block.pulses for block in blocks) <= _MAX_WALK_CELLS:
        return blocks
    size = max(int(_MAX_WALK_CELLS / walk_cells), 1)
    return [b.select(slice(at, at + size)) for b in blocks for at in range(0, b.pulses, size)]
