import numpy as np
import pytest

from processing import flyby

from ..passes import RADAR, RANGE_M, SPEED_M_S, TIMES_S, TRUE_M, speed_of
from ..rotating import flying, observe


def test_integration_lets_the_peaks_follow_a_faint_point():
    history = observe(RADAR, flying(SPEED_M_S, RANGE_M), [(0, 0)], snr_db=-16)
    found = {}
    for pulses in (1, 16):
        times_s, power = flyby.integrate_profiles(history, pulses=pulses)
        errors_m = flyby.track_peaks(history, power) - np.interp(times_s, TIMES_S, TRUE_M)
        found[pulses] = np.mean(abs((errors_m + 24) % history.range_window_m - 24) < 0.6)
    assert found[1] < 0.4 and found[16] > 0.85


def test_peaks_are_followed_round_the_window():
    history = observe(RADAR, lambda _, t: RANGE_M + 30 * t, [None], snr_db=0)
    times_s, power = flyby.integrate_profiles(history, pulses=8)
    assert flyby.track_peaks(history, power) == pytest.approx(RANGE_M + 30 * times_s, abs=0.7)


def test_the_trajectory_ignores_peaks_on_other_scatterers():
    rng, times_s, true_m = np.random.default_rng(0), TIMES_S[::10], TRUE_M[::10]
    peaks_m = true_m + rng.normal(0, 0.1, 110) + (rng.random(110) < 0.6) * rng.uniform(2, 20, 110)
    trajectory = flyby.range_trajectory(times_s, peaks_m, tolerance_m=0.4)
    assert trajectory(times_s) == pytest.approx(true_m, abs=0.2)
    assert speed_of(trajectory(TIMES_S)) == pytest.approx(SPEED_M_S, rel=0.03)


def test_the_default_block_follows_a_point_that_is_both_faint_and_fast():
    history = observe(RADAR, lambda _, t: RANGE_M + 6 * t, [None], snr_db=-18)
    times_s, power = flyby.integrate_profiles(history)
    errors_m = flyby.track_peaks(history, power) - RANGE_M - 6 * times_s
    assert np.mean(abs((errors_m + 24) % history.range_window_m - 24) < 0.6) > 0.9


def test_the_trajectory_finds_a_scatterer_that_has_only_a_fifth_of_the_peaks():
    times_s, true_m, missed = TIMES_S[::10], TRUE_M[::10], 0
    for rng in map(np.random.default_rng, range(60)):
        peaks_m = true_m + (rng.permutation(110) >= 24) * rng.uniform(1, 40, 110)
        trajectory = flyby.range_trajectory(times_s, peaks_m, tolerance_m=0.1)
        missed += abs(trajectory(times_s) - true_m).max() > 0.5
    assert missed <= 6
