from dataclasses import replace

import numpy as np
import pytest

from processing import best_interval, crop_range, find_target, formers

from .scenes import flying, noise, observe, peak_near, radar, scatter, slow_time, turning

POINTS = scatter(16, 14, 8)
LONG = radar(bandwidth_hz=300e6, cells=64, prf_hz=200, pulses=2400)


def test_the_gate_holds_the_whole_walk_and_little_else():
    turn = turning(lambda t: 0.03 * t, 4030, lambda t: 20 * t)
    near_m, far_m = find_target(observe(radar(cells=512), turn, POINTS, snr_db=0))
    assert 4005 < near_m < 4030 + POINTS[:, 1].min() - 6.4
    assert 4030 + POINTS[:, 1].max() + 6.4 < far_m < 4055


@pytest.mark.parametrize("level", [0, 1])
def test_noise_has_no_gate_and_no_best_interval(level):
    history = replace(LONG, samples=level * noise(LONG.samples.shape))
    assert find_target(history) is None
    assert best_interval(history) == slice(0, 2400)


@pytest.mark.parametrize("gate_m", [(4004, 4011), (4002.2, 4015)])
def test_cropping_keeps_amplitude_and_place(gate_m):
    history = observe(radar(step_interval_s=3e-5), lambda _, t: 4007.3 - 0.2 * t, [None], 2.0)
    cropped = crop_range(history, *gate_m)
    assert cropped.range_window_m == pytest.approx(np.ptp(gate_m), abs=history.range_cell_m)
    whole, part = (
        peak_near(formers.range_doppler(each, oversample=4).image, 12.7, 4007.3, axis="doppler_hz")
        for each in (history, cropped)
    )
    assert part == pytest.approx(whole, abs=0.03)


@pytest.mark.parametrize(
    ("gate_m", "words"), [((10, 20), "misses the data"), ((4005, 4001), "near to far")]
)
def test_a_bad_gate_is_named(gate_m, words):
    with pytest.raises(ValueError, match=words):
        crop_range(radar(), *gate_m)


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
