from dataclasses import replace

from processing import flyby

from ..passes import (
    POINTS,
    RADAR,
    RANGE_M,
)
from ..rotating import noise, observe, turning


def test_turning_on_the_spot_and_noise_are_no_flyby():
    assert not flyby.is_flyby(observe(RADAR, turning(lambda t: 0.03 * t, RANGE_M), POINTS))
    assert not flyby.is_flyby(replace(RADAR, samples=noise(RADAR.samples.shape)))
    assert not flyby.is_flyby(RADAR)
