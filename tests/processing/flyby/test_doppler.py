import numpy as np
import pytest
from numpy.polynomial import Legendre

from processing import flyby

from ..passes import POINTS, PRF_HZ, RADAR, RANGE_M, SPEED_M_S, TIMES_S, TRUE_M, true_doppler_hz
from ..rotating import flying, noise, observe, slow_time


@pytest.fixture(scope="module")
def straight():
    assert np.ptp(true_doppler_hz(TIMES_S)) > 2 * PRF_HZ
    return observe(RADAR, flying(SPEED_M_S, RANGE_M), POINTS, snr_db=0)


def test_the_centroid_is_ambiguous_until_the_trajectory_resolves_it(straight):
    late = straight.select(slice(600, None))
    times_s, centroid_hz = flyby.doppler_centroid(late, pulses=16)
    true_hz = true_doppler_hz(times_s + TIMES_S[850])
    assert abs(centroid_hz).max() <= PRF_HZ / 2 < abs(true_hz).max()
    trajectory = Legendre.fit(slow_time(late), TRUE_M[600:], 3)
    doppler_hz = flyby.resolve_ambiguity(late, times_s, centroid_hz, trajectory)
    assert doppler_hz == pytest.approx(true_hz, abs=15)


@pytest.mark.parametrize("degree", [1, 2, 4])
def test_the_motion_index_is_the_least_degree_that_matches(degree):
    times_s = np.linspace(-1, 1, 200)
    doppler_hz = 40 * Legendre.basis(degree)(times_s) + noise((200,)).real
    fit, share = flyby.motion_index(times_s, doppler_hz)
    assert (fit.degree(), share) == (degree, 1)


def test_range_cells_without_echo_add_little_noise_to_the_centroid():
    history = observe(RADAR, flying(SPEED_M_S, RANGE_M), [(0, 0)], snr_db=-19)
    times_s, centroid_hz = flyby.doppler_centroid(history)
    errors_hz = (centroid_hz - true_doppler_hz(times_s) + PRF_HZ / 2) % PRF_HZ - PRF_HZ / 2
    assert errors_hz.std() < PRF_HZ / 25


@pytest.mark.parametrize(("cycles", "size_hz"), [(1, 9), (3.5, 40)])
def test_buffeting_is_followed(cycles, size_hz):
    times_s = np.linspace(-1, 1, 200)
    doppler_hz = size_hz * np.cos(np.pi * cycles * times_s) - 300 * times_s
    fit, _ = flyby.motion_index(times_s, doppler_hz + noise((200,)).real)
    assert np.std(fit(times_s) - doppler_hz) < 3


def test_a_few_wild_centroids_do_not_raise_the_degree_but_a_late_swerve_does():
    times_s = np.linspace(-1, 1, 200)
    wild_hz = 8 * (np.arange(200) >= 193)
    assert flyby.motion_index(times_s, wild_hz - 300 * times_s)[0].degree() == 1
    swerve_hz = 60 * np.maximum(times_s - 0.8, 0) ** 2 / 0.2**2
    assert flyby.motion_index(times_s, swerve_hz - 300 * times_s)[1] > 0.95
