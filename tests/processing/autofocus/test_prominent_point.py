import numpy as np

from processing import autofocus

from ..translating import jittering


def test_averaging_a_few_scatterers_halves_the_blur_that_noise_leaves():
    scenes = [jittering(seed, snr_db=0, rate_rad_s=0.012) for seed in range(6)]

    def excess(method):
        return np.mean([moving.excess(method(moving.history)) for moving in scenes])

    assert excess(autofocus.multiple_scatterer) < excess(autofocus.dominant_scatterer) / 2
