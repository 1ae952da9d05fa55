import numpy as np
import pytest

from processing._translation import Aperture, Neighbours

from ..translating import noise_alone
from ..unsteady import RADAR, aircraft, behind_gate


@pytest.mark.parametrize("coherent", [False, True])
def test_they_give_the_walk_and_tell_a_steady_phase_from_a_random_one(coherent):
    moving = behind_gate(aircraft(snr_db=0), np.zeros(RADAR.pulses), coherent=coherent)
    neighbours = Neighbours.of(Aperture.of(moving.history))
    assert np.ptp(neighbours.walk_m - moving.range_m) < 0.15 * np.ptp(moving.range_m)
    assert neighbours.coherence == pytest.approx(1 if coherent else 0.25, abs=0.15)
    assert not neighbours.shows_a_jump


def test_only_the_true_jump_is_confirmed():
    moving = behind_gate(aircraft(snr_db=-3), np.where(np.arange(RADAR.pulses) < 100, 0, -1.2))
    neighbours = Neighbours.of(Aperture.of(moving.history))
    assert neighbours.shows_a_jump
    for pulse, jump_m, true in [(100, 1.2, True), (100, -1.2, False), (140, 1.2, False)]:
        assert neighbours.confirms(np.array([pulse]), np.array([jump_m])) == true


def test_noise_does_not_correlate():
    assert abs(Neighbours.of(Aperture.of(noise_alone(RADAR))).snr) < 0.5
