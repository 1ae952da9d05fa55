"""Stage 3, in time: the pulses in which the target is within the range window."""

import numpy as np
from scipy import fft, ndimage

from .._constants import GUARD_CELLS, MIN_PULSES
from .._core import PhaseHistory
from .._detection import block_profiles
from ._options import AutoOptions

_PRESENT_LEVEL = 0.01  # of the echo's usual peak: a target just outside leaks in below this


def pulses_in_window(history: PhaseHistory, options: AutoOptions) -> tuple[slice, list[str]]:
    """The pulses from when the target enters the window to when it leaves, and a note of each.

    An echo that ends within the window has only faded, and its pulses are kept.
    """
    first, stop = 0, history.pulses
    notes: list[str] = []
    if history.angles_rad is not None or history.pulses < 2 * MIN_PULSES:
        return slice(first, stop), notes
    looks = int(np.clip(history.pulses // (2 * MIN_PULSES), MIN_PULSES // 2, 2 * MIN_PULSES))
    starts, power, noise, threshold = block_profiles(history, looks)
    peaks = power.max(axis=1)
    usual = np.median(peaks[peaks >= np.minimum(noise[:, 0] * threshold, peaks.max())])
    detected = fft.fftshift(power > np.maximum(noise * threshold, _PRESENT_LEVEL * usual), 1)
    present = detected.any(axis=1)
    runs, _ = ndimage.label(present | (np.r_[present[1:], False] & np.r_[False, present[:-1]]))
    if not runs.any():
        return slice(first, stop), notes
    head, tail = np.flatnonzero(runs == np.bincount(runs)[1:].argmax() + 1)[[0, -1]]
    cells = [np.flatnonzero(detected[block]) for block in (head, tail)]
    # Between one block and the next, the target can cross this much of the window unseen.
    reach = 2 * abs(cells[1].mean() - cells[0].mean()) / max(tail - head, 1) + GUARD_CELLS / 2
    at_edge = [min(each[0], power.shape[1] - 1 - each[-1]) <= reach for each in cells]

    elapsed_s = history.times_s - history.times_s[0]
    if head > 0 and at_edge[0]:
        first = int(starts[head]) + looks // 2
        notes.append(f"The target entered the range window {elapsed_s[first]:.3g} s into the data.")
    if tail < len(starts) - 1 and at_edge[1]:
        stop = int(starts[tail]) + looks // 2
        notes.append(f"The target left the range window {elapsed_s[stop]:.3g} s into the data.")
    if options.full_aperture or stop - first < MIN_PULSES:
        return slice(0, history.pulses), notes
    return slice(first, stop), notes
