from dataclasses import replace

import numpy as np
import pytest

from processing import compensate
from processing._auto import _motion_model

from ..translating import (
    SMALL,
    STEPPED,
    X_BAND,
    Radar,
    calls,
    jet,
    point,
    scene,
    sea,
    trawler,
    with_bursts,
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
    moving = with_bursts(scene(5), [0, 1, 40, 64, 90])
    assert moving.excess(compensate(moving.history)) < 0.05


@pytest.mark.parametrize(("every", "searches"), [(25, 0), (12, 1)])
def test_only_many_spoilt_pulses_cost_a_search(monkeypatch, every, searches):
    searched = calls(monkeypatch, _motion_model, "joint_search")
    moving = with_bursts(scene(5), slice(10, None, every))
    assert moving.excess(compensate(moving.history)) < 0.05
    assert len(searched) == searches


@pytest.mark.parametrize("seed", range(3))
def test_jitter_is_corrected_where_that_gains_more_than_the_noise_costs(seed):
    """A polynomial alone leaves 0.6 nats."""
    moving = scene(seed, radar=SMALL, jitter_m=0.001, snr_db=-4)
    assert moving.excess(compensate(moving.history)) < 0.3


def test_faint_vibration_is_followed_although_the_penalty_is_high():
    """On this seed the penalty is over 1.5 nats. A phase alone would leave 0.6."""
    moving = scene(radar=SMALL, jitter_m=0.05, snr_db=-6)
    assert moving.excess(compensate(moving.history)) < 0.5


@pytest.mark.parametrize("seed", [0, 2])
def test_a_wide_turn_is_not_taken_for_jitter(seed):
    """On these seeds a correction for each pulse would sharpen even each half of the dwell."""

    def model(rng):
        x, y, amplitudes = jet(rng, 6)
        return x / 10, y / 10, amplitudes

    radar = Radar(cells=64, bandwidth_hz=1e9)
    turning = scene(seed, target=model, radar=radar, rate_rad_s=0.8, path=(0,), snr_db=20)
    assert compensate(turning.history).steps[0].method in ("none", "joint-entropy")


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


def test_it_keeps_to_the_stronger_of_two_targets_on_nearly_one_path():
    """On this seed the measured phase passes from one to the other, which would leave 0.9 nats."""

    def even(rng):
        return *rng.uniform(-8, 8, (2, 40)), np.exp(2j * np.pi * rng.random(40))

    both = {"target": even, "radar": Radar(bandwidth_hz=400e6, pulses=256), "rate_rad_s": 0.04}
    moving = scene(12, **both).plus(0.6 * scene(112, path=(6.0, 2.3, 0.2), **both).clean)
    motion = compensate(moving.history)
    assert motion.steps[0].method == "joint-entropy"
    assert moving.excess(motion) < 0.05
