"""What each shared number is for, shown by something that depends on it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import constants

from processing import align, best_interval, find_target, formers, range_profiles
from processing._constants import CLEAR_NATS, COARSE_NATS, NEGLIGIBLE_NATS, NEGLIGIBLE_PHASE_RAD
from processing._detection import locate_target
from processing._numerics import detection_threshold, minimise, robust_polynomial
from processing._rotation import Chip, _search
from processing._rotation._sharpness import ChipMotion, PolarSharpness

from .rotating import count_calls, observe, radar, scatter, slow_time, turning


def still(history, ranges_m, amplitudes=1.0, **options):
    return observe(history, lambda range_m, t: range_m + 0 * t, ranges_m, amplitudes, **options)


def test_a_delay_is_read_as_its_range():
    history = radar(pulses=1, reference_range_m=0)
    delayed = np.exp(-2j * np.pi * history.frequencies_hz * 40e-9)
    profiles, range_m = range_profiles(replace(history, samples=delayed[None]), oversample=50)
    assert range_m[abs(profiles).argmax()] == pytest.approx(constants.c * 20e-9, abs=0.005)


def test_noise_alone_passes_a_threshold_about_once_in_a_hundred_searches():
    power = np.random.default_rng(0).exponential(size=(20_000, 50))
    assert np.mean(power.max(axis=1) > detection_threshold(50)) == pytest.approx(0.01, rel=0.25)


def test_a_robust_fit_loses_little_to_least_squares_where_there_are_no_outliers():
    times_s, rng = np.linspace(-1, 1, 60), np.random.default_rng(0)
    robust, plain = [], []
    for values in rng.normal(size=(300, 60)):
        robust.append(robust_polynomial(times_s, values, max_order=1).coef)
        plain.append(np.polyfit(times_s, values, 1))
    assert np.sum(np.square(robust)) < 1.1 * np.sum(np.square(plain))


def test_a_gate_keeps_an_echo_38_db_down_but_not_the_sidelobes():
    history = still(radar(cells=512, pulses=8), [3990.1, 4030], [1, 10 ** (-38.5 / 20)])
    near_m, far_m = find_target(history)
    assert 3975 < near_m < 3990 and 4030 < far_m < 4045


def test_a_negligible_phase_error_costs_a_peak_under_a_tenth_of_a_decibel():
    phases_rad = np.random.default_rng(0).normal(0, NEGLIGIBLE_PHASE_RAD, 100_000)
    peak = abs(np.exp(1j * phases_rad).mean()) ** 2
    assert -np.log(peak) == pytest.approx(NEGLIGIBLE_NATS, rel=0.02)
    assert 10 * np.log10(peak) > -0.1


def test_a_clear_loss_is_that_of_the_phase_error_at_the_far_field_distance():
    size_m, wavelength_m = 3, 0.03
    distance_m = 2 * size_m**2 / wavelength_m
    edge_rad = 2 * np.pi * (np.hypot(distance_m, size_m / 2) - distance_m) / wavelength_m
    assert -np.log(np.cos(edge_rad) ** 2) == pytest.approx(CLEAR_NATS, rel=0.05)


def test_a_coarse_search_along_a_flat_valley_mostly_leaves_a_negligible_gain():
    curvatures, left = np.geomspace(0.001, 1, 30), []
    for start in np.random.default_rng(0).normal(size=(100, 30)):
        left.append(
            minimise(lambda x: (curvatures @ x**2, 2 * curvatures * x), start, COARSE_NATS)[1]
        )
    assert np.mean(np.less(left, NEGLIGIBLE_NATS)) > 0.8


def test_a_motion_is_sought_in_two_dozen_pulses():
    turn = turning(lambda t: 0.04 * (t + 0.5 * t**2))
    history = observe(radar(cells=48, prf_hz=30, pulses=24), turn, scatter(8, 7, 1))
    found = formers.modified_fourier(history).estimates
    assert found["relative_chirp_rate_per_s"] == pytest.approx(1, rel=0.2)


def test_a_reversal_is_avoided_in_a_dwell_of_three_seconds():
    history = radar(bandwidth_hz=300e6, cells=64, prf_hz=200, pulses=600)
    history = observe(history, turning(lambda t: 0.05 * np.cos(1.2 * t)), scatter(16, 14, 8))
    assert abs(slow_time(history)[best_interval(history)]).min() > 0.3


@pytest.mark.parametrize(("points", "half_cycles"), [(16, 1), (200, 4)])
def test_a_path_follows_the_bends_that_its_points_show(points, half_cycles):
    times_s = np.linspace(-1, 1, points)
    path = np.sin(np.pi / 2 * half_cycles * times_s)
    assert robust_polynomial(times_s, path)(times_s) == pytest.approx(path, abs=0.02)


def test_a_search_on_a_large_recording_takes_part_of_its_band_and_still_finds_the_rate(monkeypatch):
    history = radar(bandwidth_hz=2e9, cells=512, prf_hz=512, pulses=512)
    history = observe(history, turning(lambda t: 0.1 * t), scatter(30, 1, 1) * [60, 30])
    trials = count_calls(monkeypatch, _search, "PolarSharpness")
    assert formers.estimate_rotation(history).rate_rad_s == pytest.approx(0.1, rel=0.01)
    assert max(chip.samples[part].size for chip, part, _ in trials) < history.samples.size / 3


def test_a_search_on_a_long_dwell_keeps_enough_range_cells_for_a_scale_to_one_per_cent():
    history = radar(bandwidth_hz=300e6, cells=48, prf_hz=4096, pulses=4096, reference_range_m=1e5)
    history = observe(history, turning(lambda t: 0.1 * t, 1e5), scatter(12, 1, 1) * [560, 18])
    found = formers.estimate_rotation(history)
    assert found.rate_rad_s == pytest.approx(0.1, rel=0.01)
    assert found.rate_error_rad_s < 0.001


def test_a_trial_images_sharpness_barely_depends_on_where_its_peak_falls():
    history = still(radar(cells=32, pulses=32), [4000])
    chip = Chip.of(history, locate_target(history))
    motion = ChipMotion.still(chip)
    sharpness, turns = (
        PolarSharpness(chip, slice(None), motion),
        chip.times_s / np.ptp(chip.times_s),
    )
    costs = [
        sharpness.cost(replace(motion, drift_rad=2 * np.pi * cells * turns))
        for cells in np.linspace(0, 1, 9)
    ]
    assert np.ptp(costs) < 2 * NEGLIGIBLE_NATS


def test_profiles_are_matched_to_a_hundredth_of_a_cell():
    history = radar(cells=64, pulses=64)
    shifts_m = np.random.default_rng(0).uniform(-1, 1, (64, 1))
    history = observe(history, lambda point, _: 4000 + point[1] + shifts_m, scatter(12, 8, 1))
    errors_m = align.subinteger(history).radial_range_m - shifts_m[:, 0]
    assert errors_m.std() < 0.01 * history.range_cell_m


@pytest.mark.parametrize(("depth_cells", "beyond_cells"), [(4, 5), (240, 17)])
def test_a_chip_keeps_a_faint_tip_just_beyond_the_targets_outline(depth_cells, beyond_cells):
    history = radar(cells=512, pulses=32)
    ranges_m = 4000 + history.range_cell_m * np.array([-depth_cells, 0, beyond_cells])
    history = still(history, ranges_m, [1, 1, 0.03])
    chip = Chip.of(history, locate_target(history))
    turns = np.outer(chip.frequencies_hz, ranges_m[-2:] - 4000 - chip.range_m) * 2 / constants.c
    last, tip = abs(chip.samples.mean(axis=0) @ np.exp(2j * np.pi * turns))
    assert tip / last == pytest.approx(0.03, rel=0.2)
