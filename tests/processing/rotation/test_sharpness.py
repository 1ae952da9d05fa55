from dataclasses import replace

import numpy as np
import pytest

from processing._detection import locate_target
from processing._rotation import Chip
from processing._rotation._sharpness import ChipMotion, PolarSharpness, entropy_and_gradient

from ..rotating import observe, radar, scatter, turning


def chip_of(history):
    return Chip.of(history, locate_target(history))


def test_the_gradient_by_the_rate_is_the_slope_of_the_cost():
    # Wide across and shallow in range, so that the sine's cubic term carries the slope.
    points = scatter(8, 1, 0) * [4, 0.1]
    history = radar(bandwidth_hz=2e9, cells=32, prf_hz=256, pulses=256)
    chip = chip_of(observe(history, turning(lambda t: 0.6 * t), points))
    less, here, more = (
        replace(ChipMotion.still(chip), rate_squared=value) for value in (0.29, 0.3, 0.31)
    )
    sharpness = PolarSharpness(chip, slice(None), here)
    slope = (sharpness.cost(more) - sharpness.cost(less)) / 0.02
    gradient = sharpness.cost_and_gradient(here, entropy_and_gradient)[1]
    assert gradient.rate_squared == pytest.approx(slope, rel=0.15)


def test_a_wide_turn_in_a_narrow_band_keeps_its_trial_image_small():
    """The spectrum of this turn sags by 60 bandwidths."""
    chip = chip_of(observe(radar(bandwidth_hz=20e6, cells=32), lambda _, t: 4000 + 0 * t, [None]))
    motion = replace(ChipMotion.still(chip), rate_squared=np.ptp(chip.times_s) ** -2)
    assert PolarSharpness(chip, slice(None), motion).image(motion).size < 12 * chip.samples.size
