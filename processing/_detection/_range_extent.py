"""The ranges that a target's echo reaches during the dwell."""

import math

import numpy as np

from .._constants import GUARD_CELLS, MARGIN, SHORT_CPI_PULSES, SIDELOBE_LEVEL
from .._core import Axis, PhaseHistory, frequency_weights, to_range
from .._numerics import detection_threshold, profile_noise_floor, relative_power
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
        The nearest and farthest absolute range in metres, for `crop_range`. None where nothing
        can safely be cut: the echo fills the window, or is too faint to outline.
    """
    count = len(history.frequencies_hz)
    looks = min(SHORT_CPI_PULSES, history.pulses)
    blocks = min(_MAX_BLOCKS, math.ceil(history.pulses / looks))
    starts = np.linspace(0, history.pulses - looks, blocks).astype(int)
    samples = history.samples[(starts[:, None] + np.arange(looks)).ravel()]
    axis = Axis(history.range_window_m, count, 0)
    profiles = to_range(samples * frequency_weights(history, "hann"), axis)
    power = relative_power(profiles).reshape(blocks, looks, count).mean(axis=1)

    noise, threshold = profile_noise_floor(power, looks), detection_threshold(power.size, looks)
    if not np.any(power - noise > _HEADROOM * (threshold - 1) * noise):
        return None
    detected = (power > np.maximum(noise * threshold, SIDELOBE_LEVEL)).any(axis=0)
    extent = Extent.of(detected.astype(float), axis.period, share=1)
    reach_m = (0.5 + MARGIN) * extent.width + GUARD_CELLS * axis.step
    reach_m = max(reach_m, _MIN_CELLS / 2 * axis.step)
    centre_m = history.reference_range_m + extent.centre
    return (centre_m - reach_m, centre_m + reach_m) if 2 * reach_m < axis.period else None
