"""The ranges that a target's echo reaches during the dwell."""

import math

import numpy as np

from .._constants import GUARD_CELLS, MARGIN, SHORT_CPI_PULSES, SIDELOBE_LEVEL
from .._core import Axis, PhaseHistory, frequency_weights, to_range
from .._numerics import FloatArray, detection_threshold, profile_noise_floor, relative_power
from ._extent import Extent

_MAX_BLOCKS = 32  # spread over the dwell, so that a long one costs no more
# The strongest cell must clear the noise by so many times the threshold's height above it.
# Otherwise the target's weaker parts may lie below the threshold, and would be cut off.
_HEADROOM = 5
_MIN_CELLS = 80  # a narrower gate cuts off enough of a point's response to raise its sidelobes


def find_target(history: PhaseHistory) -> tuple[float, float] | None:
    """Find the ranges that the target reaches, with a margin for its weak parts.

    Args:
        history: The echoes, with or without their motion.

    Returns:
        The nearest and farthest absolute range in metres, for `crop_range`; both lie within the
        range window. None where nothing can safely be cut: the echo fills the window, reaches
        both of its ends, or is too faint to outline.
    """
    return echo_ranges(history, circular=False)


def echo_ranges(history: PhaseHistory, *, circular: bool) -> tuple[float, float] | None:
    """`find_target`. A `circular` gate may reach round an edge, so its ranges may be false."""
    power, noise, threshold = block_profiles(history, SHORT_CPI_PULSES)[1:]
    if not np.any(power - noise > _HEADROOM * (threshold - 1) * noise):
        return None
    detected = (power > np.maximum(noise * threshold, SIDELOBE_LEVEL)).any(axis=0)
    window_m, cell_m = history.range_window_m, history.range_cell_m
    extent = Extent.of(detected.astype(float), window_m, circular=circular)
    width_m = (1 + 2 * MARGIN) * extent.width + 2 * GUARD_CELLS * cell_m
    gate = extent.view(max(width_m, _MIN_CELLS * cell_m))
    near_m = history.reference_range_m + gate.centre - gate.width / 2
    return (near_m, near_m + gate.width) if gate.width < window_m else None


def block_profiles(
    history: PhaseHistory, looks: int
) -> tuple[np.typing.NDArray[np.intp], FloatArray, FloatArray, float]:
    """Mean profiles of blocks of `looks` pulses, spread evenly over the dwell.

    Returns each block's first pulse; the relative power [block, cell], from the reference range
    on; each block's noise floor [block, 1]; and the multiple of that which is a detection.
    """
    count, looks = len(history.frequencies_hz), min(looks, history.pulses)
    blocks = min(_MAX_BLOCKS, math.ceil(history.pulses / looks))
    starts = np.linspace(0, history.pulses - looks, blocks).astype(np.intp)
    samples = history.samples[(starts[:, None] + np.arange(looks)).ravel()]
    axis = Axis(history.range_window_m, count, 0)
    profiles = to_range(samples * frequency_weights(history, "hann"), axis)
    power = relative_power(profiles).reshape(blocks, looks, count).mean(axis=1)
    return starts, power, profile_noise_floor(power, looks), detection_threshold(power.size, looks)
