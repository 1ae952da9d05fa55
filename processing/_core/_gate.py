"""Range gating."""

import math
from dataclasses import replace

import numpy as np
from scipy import fft

from .._numerics import phasor
from ._history import PhaseHistory, round_trip_s
from ._transforms import workers


def crop_range(history: PhaseHistory, near_m: float, far_m: float) -> PhaseHistory:
    """Keep the echoes between two absolute ranges: the same band in fewer frequency samples.

    Where ranges wrap, a gate may reach round an edge of the window, as a target may. Otherwise,
    or if it is wider than the window, it ends at the window's edges.

    Args:
        history: The echoes.
        near_m: Where the gate starts, in metres.
        far_m: Where it ends, in metres.

    Returns:
        The gated history, whose reference range is the middle of the gate.

    Raises:
        ValueError: The gate is empty, or misses the range window.
    """
    half_m = history.range_window_m / 2
    first_m, last_m = history.reference_range_m - half_m, history.reference_range_m + half_m
    if not near_m < far_m:
        raise ValueError(f"a range gate runs from near to far, not from {near_m} m to {far_m} m")
    if far_m <= first_m or near_m >= last_m:
        raise ValueError(
            f"the range gate {near_m:.6g} m to {far_m:.6g} m misses the data, "
            f"which cover {first_m:.6g} m to {last_m:.6g} m; choose a gate within that"
        )
    if far_m - near_m >= 2 * half_m or not history.range_wraps:
        near_m, far_m = max(near_m, first_m), min(far_m, last_m)
    count = len(history.frequencies_hz)
    kept = max(2, math.ceil((far_m - near_m) / history.range_cell_m))
    if kept >= count:
        return history

    centre = round(((near_m + far_m) / 2 - history.reference_range_m) / history.range_cell_m)
    if not history.range_wraps:  # rounding must not take a cell from the other end
        centre = min(max(centre, kept // 2 - count // 2), (count - 1) // 2 - (kept - 1) // 2)
    offset_m = centre * history.range_cell_m
    cells = np.arange(kept) - kept // 2
    profiles = fft.ifft(history.samples, workers=workers(history.samples.size))
    profiles = profiles[:, (centre + cells) % count]
    turns = history.carrier_hz * round_trip_s(offset_m) - (centre + cells) * (count // 2) / count
    profiles *= phasor(turns)
    return replace(
        history,
        samples=fft.fftshift(fft.fft(fft.ifftshift(profiles, 1), overwrite_x=True), 1),
        frequencies_hz=history.carrier_hz + cells * history.frequency_step_hz * count / kept,
        reference_range_m=history.reference_range_m + offset_m,
        step_interval_s=history.step_interval_s * count / kept,
        range_wraps=False,
    )
