from dataclasses import replace

import numpy as np

from processing import flyby

from ..passes import POINTS, RADAR, RANGE_M, SPEED_M_S
from ..rotating import flying, noise, observe, turning


def test_turning_on_the_spot_and_noise_are_no_flyby():
    assert not flyby.is_flyby(observe(RADAR, turning(lambda t: 0.03 * t, RANGE_M), POINTS))
    assert not flyby.is_flyby(replace(RADAR, samples=noise(RADAR.samples.shape)))
    assert not flyby.is_flyby(RADAR)


def test_a_pass_is_recognised_though_speckle_scatters_its_centroids():
    points = np.random.default_rng(0).uniform(-1, 1, (30, 2)) * [45, 1]
    assert flyby.is_flyby(observe(RADAR, flying(SPEED_M_S, RANGE_M), points, snr_db=0))


def test_a_pass_that_sweeps_under_a_prf_is_left_to_the_general_methods():
    assert not flyby.is_flyby(observe(RADAR, flying(SPEED_M_S / 2, RANGE_M), POINTS, snr_db=0))
