import numpy as np
from numpy.polynomial import Polynomial

from processing._translation import Aperture

from ..translating import STEPPED, scene


def test_the_true_track_restores_the_still_echo_despite_gaps_and_motion_within_the_pulse():
    moving = scene(radar=STEPPED, path=(20, 1)).without(slice(30, 40), blank=True)
    aperture = Aperture.of(moving.history)
    assert (aperture.pulses, aperture.span) == (118, 128)
    path = Polynomial([0, 20, 1])(Polynomial([STEPPED.times_s[0] - aperture.times_s[0], 1]))
    motion = aperture.motion(aperture.rigid(path))
    assert abs(moving.excess(motion)) < 0.01
    assert np.abs(moving.error_m(motion)).max() < 1e-3
