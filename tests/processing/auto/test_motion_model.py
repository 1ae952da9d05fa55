from dataclasses import replace

import numpy as np
import pytest

from processing import compensate

from ..translating import (
    STEPPED,
    X_BAND,
    Radar,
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
