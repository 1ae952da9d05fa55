import numpy as np

from processing._translation import Aperture, envelopes, follow_reference

from ..translating import point, scene


def test_a_point_is_followed_round_the_window_to_a_twentieth_of_a_cell():
    moving = scene(target=point, path=(130, 4))
    aperture = Aperture.of(moving.history)
    error_m = follow_reference(aperture, envelopes(aperture)) - moving.range_m
    assert np.ptp(error_m) < aperture.cell_m / 10
