"""Stage 3, in time: the pulses in which the target is within the range window."""

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from .._constants import GUARD_CELLS, MIN_PULSES
from .._core import PhaseHistory
from .._detection import block_profiles
from .._numerics import FloatArray
from ._options import AutoOptions

_PRESENT_LEVEL = 0.01  # of the echo's usual peak: a target just outside leaks in below this
_LOBE_CELLS = 1.5  # a point's tapered response reaches this far at that level
_PART = "A part of the target {} the range window {:.2g} s into the data, so it is seen less well."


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
    if not history.range_wraps and tail > head:
        held, count = np.flatnonzero(present[head : tail + 1]) + head, power.shape[1]
        outline = np.array([np.flatnonzero(detected[block])[[0, -1]] for block in held])
        # Entering is leaving, with time reversed.
        entry_s = _part_leaves_s(-elapsed_s[starts[held]][::-1], outline[::-1], count)
        exit_s = _part_leaves_s(elapsed_s[starts[held] + looks - 1], outline, count)
        if first == 0 and entry_s < 0:
            notes.append(_PART.format("entered", -entry_s))
        if stop == history.pulses and exit_s < elapsed_s[-1]:
            notes.append(_PART.format("left", exit_s))
    if options.full_aperture or stop - first < MIN_PULSES:
        return slice(0, history.pulses), notes
    return slice(first, stop), notes


def _part_leaves_s(times_s: FloatArray, outline: NDArray[np.intp], count: int) -> float:
    """When the front of the echo crosses an end of the window's `count` cells; infinite if never.

    `outline` is [block, 2]: the first and last cell that the echo reaches by each of `times_s`.
    """
    early, late = np.triu_indices(len(times_s), 1)
    slopes = (outline[late] - outline[early]) / (times_s[late] - times_s[early])[:, None]
    # A side of the outline stands still while the window cuts it, so the faster one is the walk.
    cells_per_s = max(np.median(slopes, axis=0), key=abs)
    room = count - 1 - outline[:, 1] if cells_per_s > 0 else outline[:, 0]
    walked, step = abs(cells_per_s) * times_s, abs(cells_per_s) * np.diff(times_s).mean()
    # The front must have walked to the edge, which a false alarm there has not.
    start = [np.median((room + walked)[: block + 1]) for block in range(len(room))]
    about_to = (room <= step) & (start - walked <= step + GUARD_CELLS / 2)
    if abs(cells_per_s) * np.ptp(times_s) < _LOBE_CELLS or room[0] == 0 or not about_to.any():
        return np.inf
    block = about_to.argmax()
    return float(times_s[block] + (room[block] + _LOBE_CELLS) / abs(cells_per_s))
