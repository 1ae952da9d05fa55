"""Finding the stretch of range that holds the target, and cutting it out."""

import math
from dataclasses import replace

import numpy as np
from scipy import fft, special

from ._arrays import SPEED_OF_LIGHT_M_S, phasor
from ._extent import Extent, relative_power
from ._history import PhaseHistory
from ._spectra import Axis, frequency_weights, to_range, workers

_BLOCK_PULSES = 64
_MOST_BLOCKS = 32
# A narrower gate cuts off enough of a point's response to raise its sidelobes.
_FEWEST_CELLS = 80


def find_target(history: PhaseHistory) -> tuple[float, float] | None:
    """The nearest and farthest range that the target reaches, with a margin for its weak parts.

    None where nothing can safely be cut: the echo fills the window, or is too faint to outline.
    """
    count = len(history.frequencies_hz)
    pulses = min(_BLOCK_PULSES, history.pulses)
    blocks = min(_MOST_BLOCKS, math.ceil(history.pulses / pulses))
    starts = np.linspace(0, history.pulses - pulses, blocks).astype(int)
    samples = history.samples[(starts[:, None] + np.arange(pulses)).ravel()]
    axis = Axis(history.range_window_m, count, 0)
    profiles = to_range(samples * frequency_weights(history, "hann"), axis)
    power = relative_power(profiles).reshape(blocks, pulses, count).mean(axis=1)

    # The mean power of so many pulses of noise has a gamma distribution.
    quartile, rare = special.gammainccinv(pulses, [0.75, 1e-3 / power.size])
    noise = np.quantile(power, 0.25, axis=1, keepdims=True) / quartile
    if not np.any(power > noise * (5 * rare - 4 * pulses)):
        return None
    seen = (power > np.maximum(noise * rare, 1e-4)).any(axis=0)
    extent = Extent.of(seen.astype(float), axis.period, share=1)
    reach_m = max(0.65 * extent.width + 8 * axis.step, _FEWEST_CELLS / 2 * axis.step)
    if 2 * reach_m >= axis.period:
        return None
    centre_m = history.reference_range_m + extent.centre
    return centre_m - reach_m, centre_m + reach_m


def crop_range(history: PhaseHistory, near_m: float, far_m: float) -> PhaseHistory:
    """Keep the echoes between two absolute ranges: the same band in fewer frequency samples.

    The middle of the gate becomes the reference range. A gate may reach round an edge of the
    window, as a target may; one wider than the window ends at its edges.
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
    if far_m - near_m >= 2 * half_m:
        near_m, far_m = max(near_m, first_m), min(far_m, last_m)
    count = len(history.frequencies_hz)
    kept = max(2, math.ceil((far_m - near_m) / history.range_cell_m))
    if kept >= count:
        return history

    centre = round(((near_m + far_m) / 2 - history.reference_range_m) / history.range_cell_m)
    offset_m = centre * history.range_cell_m
    cells = np.arange(kept) - kept // 2
    profiles = fft.ifft(history.samples, workers=workers(history.samples.size))
    profiles = profiles[:, (centre + cells) % count]
    profiles *= phasor(
        2 * history.carrier_hz * offset_m / SPEED_OF_LIGHT_M_S
        - (centre + cells) * (count // 2) / count
    )
    return replace(
        history,
        samples=fft.fftshift(fft.fft(fft.ifftshift(profiles, 1), overwrite_x=True), 1),
        frequencies_hz=history.carrier_hz + cells * history.frequency_step_hz * count / kept,
        reference_range_m=history.reference_range_m + offset_m,
        step_interval_s=history.step_interval_s * count / kept,
    )
