"""`auto`, on data of every awkward kind."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import fft

from processing import PhaseHistory, compensate, remove_static_clutter

from .scenes import (
    STEPPED,
    X_BAND,
    Radar,
    faint_jet,
    faint_yak42,
    jet,
    noise,
    point,
    scene,
    sea,
    trawler,
)

both_targets = pytest.mark.parametrize("target", [jet, trawler])


def level(moving, decibels):
    return np.sqrt(np.mean(np.abs(moving.clean) ** 2)) * 10 ** (decibels / 20)


@both_targets
@pytest.mark.parametrize(
    "options",
    [
        pytest.param({}, id="smooth"),
        pytest.param({"snr_db": 200}, id="noiseless"),
        pytest.param({"snr_db": -8}, id="faint"),
        pytest.param({"path": (220, 8)}, id="twice round the window"),
        pytest.param({"path": (120, 3), "radar": STEPPED}, id="stepped"),
        pytest.param({"jitter_m": 0.002}, id="phase jitter"),
        pytest.param({"jitter_m": 0.1}, id="vibration"),
        pytest.param({"jitter_m": 2}, id="jumping range gate"),
        pytest.param({"sway": (0.2, 4)}, id="sway"),
        pytest.param({"radar": Radar(cells=2048), "snr_db": -5}, id="long window"),
        pytest.param({"radar": Radar(pulses=2), "path": (40,)}, id="two pulses"),
        pytest.param({"radar": Radar(pulses=7), "path": (40,)}, id="seven pulses"),
    ],
)
def test_it_focuses(target, options):
    moving = scene(2, target=target, **options)
    motion = compensate(moving.history)
    assert moving.excess(motion) < 0.05
    assert motion.target_found
    assert all(step.reason for step in motion.steps)


@pytest.mark.parametrize(
    ("options", "method", "reason"),
    [
        ({}, "joint-entropy", "smooth path"),
        ({"snr_db": -10}, "joint-entropy", "too faint"),
        ({"jitter_m": 0.002, "snr_db": 0}, "phase-entropy", "phase jitters"),
        ({"jitter_m": 0.1}, "pulse-entropy", "shakes"),
        ({"path": (0,)}, "none", "in focus"),
    ],
)
def test_it_says_what_it_chose_and_why(options, method, reason):
    (step,) = compensate(scene(**options).history).steps
    assert step.method == method
    assert reason in step.reason


@pytest.mark.parametrize("options", [{}, {"jitter_m": 0.1}, {"snr_db": -3}], ids=str)
def test_no_named_method_beats_it(options):
    moving = scene(3, target=trawler, **options)
    named = [{"align": name} for name in ("subinteger", "global", "adjacent")]
    named += [{"autofocus": name} for name in ("pga", "multiple-scatterer", "contrast", "entropy")]
    best = min(moving.excess(compensate(moving.history, **methods)) for methods in named)
    assert moving.excess(compensate(moving.history)) < best + 0.01


@pytest.mark.parametrize("options", [{}, {"jitter_m": 0.1}, {"snr_db": -8}], ids=str)
@pytest.mark.parametrize("blank", [False, True])
@pytest.mark.parametrize("lost", [slice(50, 75), np.random.default_rng(0).random(128) < 0.3])
def test_pulses_may_be_missing_or_blank(options, blank, lost):
    moving = scene(4, **options).without(lost, blank=blank)
    assert moving.excess(compensate(moving.history)) < 0.05


def test_a_burst_of_interference_does_not_mislead_it():
    moving = scene(5)
    burst = np.zeros(moving.clean.shape, complex)
    burst[[0, 1, 40, 64, 90]] = level(moving, 15) * noise(np.random.default_rng(0), (5, 128))
    moving = moving.plus(burst)
    assert moving.excess(compensate(moving.history)) < 0.05


@both_targets
@pytest.mark.parametrize("clutter_db", [0, 5])
def test_it_follows_the_target_through_sea_clutter(target, clutter_db):
    moving = scene(6, target=target)
    moving = moving.plus(level(moving, clutter_db) * sea(np.random.default_rng(1), X_BAND))
    assert moving.excess(compensate(moving.history)) < 0.1


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_the_unit_and_the_origin_of_time_do_not_matter(scale):
    history = scene().history
    other = replace(history, samples=history.samples * scale, times_s=history.times_s + 1.8e9)
    np.testing.assert_allclose(
        compensate(other).radial_range_m, compensate(history).radial_range_m, atol=5e-3
    )


@pytest.mark.parametrize("target", [jet, trawler, point])
def test_focused_data_are_left_alone(target):
    history = scene(target=target, path=(0,)).history
    motion = compensate(history)
    assert motion.history is history
    assert motion.target_found


@pytest.mark.parametrize("seed", range(3))
def test_a_sphere_before_a_slow_stepped_radar_is_left_alone(seed):
    """Here the least error of speed would move the echo by far more in range."""
    radar = Radar(cells=18, pulses=16, prf_hz=50.0, step_interval_s=1e-3, bandwidth_hz=290e6)
    history = scene(seed, target=point, radar=radar, path=(0,), snr_db=60).history
    assert compensate(history).history is history


def test_known_angles_are_left_alone_however_the_scan_paused():
    history = scene(path=(0,), rate_rad_s=0.3).history
    times_s = np.cumsum(np.where(np.arange(128) % 16, 1e-3, 3600))
    history = replace(history, angles_rad=0.3 * history.times_s, times_s=times_s)
    motion = compensate(history)
    assert motion.history is history
    assert motion.target_found


@pytest.mark.parametrize("tilt_db", [0, 6])
def test_noise_is_returned_untouched_as_no_target(tilt_db):
    radar = Radar(pulses=64, cells=64)
    profiles = noise(np.random.default_rng(1), (64, 64)) * np.logspace(0, tilt_db / 20, 64)
    history = PhaseHistory(fft.fft(profiles), radar.frequencies_hz, radar.times_s)
    motion = compensate(history)
    assert motion.history is history
    assert not motion.target_found
    assert "noise" in motion.steps[0].reason


def test_noise_in_a_third_of_the_band_is_no_target():
    radar, samples = Radar(10e9, 400e6, cells=96, pulses=48), np.zeros((48, 96), complex)
    samples[:, 32:64] = noise(np.random.default_rng(3), (48, 96))[:, 32:64]
    assert not compensate(PhaseHistory(samples, radar.frequencies_hz, radar.times_s)).target_found


def test_a_slow_radar_with_a_fine_wide_window_does_not_swamp_the_search():
    radar = Radar(220e9, 12e9, cells=256, prf_hz=10.0, pulses=14)
    samples = noise(np.random.default_rng(0), (14, 256))
    assert not compensate(PhaseHistory(samples, radar.frequencies_hz, radar.times_s)).target_found


def test_a_jet_at_minus_17_db():
    moving = faint_jet(0, -17)
    assert moving.excess(compensate(moving.history)) < 0.1


@pytest.mark.parametrize("snr_db", [0, -15])
def test_the_measured_yak42(measured, snr_db):
    moving = faint_yak42(measured, 0, snr_db)
    assert moving.excess(compensate(moving.history)) < 0.05


def test_leakage_is_removed_and_the_target_then_focuses():
    moving = scene().without(slice(30, 40), blank=True)
    live = moving.history.samples.any(axis=1)[:, None]
    leaky = moving.plus(live * level(moving, 50) * (X_BAND.echo(-30) + X_BAND.echo(3) / 5))
    cleared = remove_static_clutter(leaky.history)
    assert not cleared.samples[30:40].any()
    assert np.std(cleared.samples - moving.history.samples) < 0.15 * np.std(moving.clean)
    cleared = replace(moving, history=cleared)
    assert cleared.excess(compensate(cleared.history)) < 0.03


@pytest.mark.parametrize(
    ("doppler_hz", "low", "high"), [(0, 0, 1e-3), (-3.7, 0, 3e-3), (40, 0.95, 1)]
)
def test_the_notch_has_the_width_asked_for(doppler_hz, low, high):
    tone = np.outer(np.exp(2j * np.pi * doppler_hz * X_BAND.times_s), np.ones(128))
    history = PhaseHistory(tone, X_BAND.frequencies_hz, X_BAND.times_s)
    left = remove_static_clutter(history, spread_hz=5).samples
    assert low <= np.sqrt(np.mean(np.abs(left) ** 2)) <= high


@pytest.mark.parametrize("spread_hz", [-1, 51, np.nan])
def test_a_notch_that_is_no_notch_is_refused(spread_hz):
    with pytest.raises(ValueError, match="spread_hz"):
        remove_static_clutter(scene().history, spread_hz=spread_hz)
