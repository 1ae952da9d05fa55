from dataclasses import replace

import numpy as np
import pytest

from processing import best_interval, find_target

from ..rotating import flying, noise, observe, radar, scatter, slow_time, turning

LONG = radar(bandwidth_hz=300e6, cells=64, prf_hz=200, pulses=2400)

POINTS = scatter(16, 14, 8)


@pytest.mark.parametrize("level", [0, 1])
def test_noise_has_no_gate_and_no_best_interval(level):
    history = replace(LONG, samples=level * noise(LONG.samples.shape))
    assert find_target(history) is None
    assert best_interval(history) == slice(0, 2400)


@pytest.mark.parametrize(("phase_rad", "snr_db"), [(0.0, 10), (1.3, 0), (2.2, 3)])
def test_a_rolling_ship_is_taken_between_two_reversals(phase_rad, snr_db):
    roll = turning(lambda t: 0.06 * np.sin(0.8 * t + phase_rad), drift_m=lambda t: 3 * t)
    pulses = best_interval(observe(LONG, roll, POINTS, snr_db=snr_db))
    rate = abs(np.cos(0.8 * slow_time(LONG)[pulses] + phase_rad))
    assert rate.min() > 0.35 and rate.max() > 0.99
    assert len(rate) > 200


@pytest.mark.parametrize("motion", [turning(lambda t: 0.03 * (t + 0.02 * t**2)), flying(50, 4000)])
def test_a_steady_turn_is_taken_whole(motion):
    assert best_interval(observe(LONG, motion, POINTS, snr_db=0)) == slice(0, 2400)


def test_the_time_out_of_the_beam_is_left_out():
    beam = np.exp(-(((slow_time(LONG) - 2) / 1.5) ** 4))[:, None]
    pulses = best_interval(observe(LONG, turning(lambda t: 0.03 * t), POINTS, beam, snr_db=0))
    assert slow_time(LONG)[pulses][[0, -1]] == pytest.approx([0.5, 3.5], abs=0.4)


@pytest.mark.parametrize("strongest", [1, 6])
def test_one_swing_is_picked_from_many(strongest):
    history = radar(bandwidth_hz=300e6, cells=32, prf_hz=500, pulses=36_000)
    amplitudes = np.r_[strongest, np.ones(7)]
    roll = turning(lambda t: 0.04 * np.sin(0.9 * t))
    pulses = best_interval(observe(history, roll, scatter(8, 8, 1), amplitudes, snr_db=10))
    rate = abs(np.cos(0.9 * slow_time(history)[pulses]))
    assert rate.min() > 0.3 and rate.max() > 0.99


@pytest.mark.parametrize("snr_db", [None, -3])
def test_a_lone_point_is_taken_whole(snr_db):
    history = observe(LONG, flying(50, 4000), [(0, 0)], snr_db=snr_db)
    assert best_interval(history) == slice(0, 2400)


@pytest.mark.parametrize("snr_db", [-4, -7, -10])
def test_a_faint_target_keeps_every_pulse(snr_db):
    history = observe(LONG, turning(lambda t: 0.03 * t), POINTS[:4], snr_db=snr_db)
    assert best_interval(history) == slice(0, 2400)


def test_a_dwell_of_ten_short_cpis_is_cut_at_its_reversal():
    history = radar(bandwidth_hz=300e6, cells=64, prf_hz=200, pulses=640)
    roll = turning(lambda t: 0.05 * np.cos(1.2 * t))
    times_s = slow_time(history)[best_interval(observe(history, roll, POINTS, snr_db=10))]
    assert abs(times_s).min() > 0.3


def test_a_slow_roll_that_needs_a_long_lag_to_show_is_cut_too():
    roll = turning(lambda t: 0.003 * np.sin(0.8 * t))
    pulses = best_interval(observe(LONG, roll, POINTS, snr_db=10))
    assert abs(np.cos(0.8 * slow_time(LONG)[pulses])).min() > 0.35


def test_a_sixth_of_the_dwell_without_echo_is_left_out():
    in_beam = (np.arange(2400) < 1900)[:, None]
    pulses = best_interval(observe(LONG, turning(lambda t: 0.03 * t), POINTS, in_beam, snr_db=0))
    assert (pulses.start, pulses.stop) == pytest.approx((0, 1900), abs=160)
