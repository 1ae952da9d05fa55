from dataclasses import replace

import numpy as np
import pytest

from processing import compensate
from processing._auto import _motion_model
from processing._auto._body import has_rotors
from processing._translation import GateJumps

from ..translating import STEPPED, calls, noise_alone, scene, trawler, with_bursts
from ..unsteady import HELICOPTER, PROPELLERS, RADAR, aircraft, behind_gate, gate_m, with_rotors


@pytest.mark.parametrize(
    ("rotors", "level_db"), [(PROPELLERS, 3), (PROPELLERS, 10), (HELICOPTER, 3)]
)
def test_rotating_parts_are_left_out_of_the_estimate(rotors, level_db):
    moving = with_rotors(aircraft(1), level_db, **rotors)
    motion = compensate(moving.history)
    assert moving.excess(motion) < 0.05
    assert "rotating parts" in motion.steps[0].reason
    assert has_rotors(moving.history)
    np.testing.assert_allclose(abs(motion.history.samples), abs(moving.history.samples), rtol=1e-4)


def test_a_rigid_target_has_no_rotors():
    rigid = [aircraft(), aircraft(target=trawler), aircraft(jitter_m=0.1), scene(rate_rad_s=0.15)]
    rigid += [with_bursts(scene(seed), slice(10, None, 12)) for seed in range(1, 11)]
    assert not any(has_rotors(each.history) for each in rigid)
    empty = noise_alone(RADAR)
    assert not has_rotors(empty)
    assert not has_rotors(replace(empty, samples=0 * empty.samples))


@pytest.mark.parametrize("coherent", [False, True])
@pytest.mark.parametrize("snr_db", [-5, 15])
@pytest.mark.parametrize(
    "gate", [{}, {"every": 5, "step_m": 0.6}, {"every": 200, "spread_m": 6, "step_m": 1.5}], ids=str
)
def test_gate_jumps_are_counted_and_taken_out_without_a_search(monkeypatch, gate, snr_db, coherent):
    searched, smooth = calls(monkeypatch, _motion_model, "joint_search"), aircraft(2, snr_db=snr_db)
    steps_m = gate_m(smooth, 2, **gate)
    moving = behind_gate(smooth, steps_m, coherent=coherent)
    motion, count = compensate(moving.history), np.count_nonzero(np.diff(steps_m))
    assert moving.excess(motion) < 0.15
    assert np.abs(moving.error_m(motion)).max() < 0.15
    assert f"gate jumps {'once' if count == 1 else f'{count} times'}" in motion.steps[0].reason
    assert motion.estimates["radial_speed_m_s"] == pytest.approx(6, abs=0.7)
    assert not searched


def test_faint_pulses_with_random_phases_are_focused_though_the_gate_stands_still():
    moving = behind_gate(aircraft(3, snr_db=-7), np.zeros(RADAR.pulses))
    motion = compensate(moving.history)
    assert moving.excess(motion) < 0.2
    assert "phase changes at random" in motion.steps[0].reason


@pytest.mark.parametrize("blank", [False, True])
def test_the_gate_is_followed_across_gaps(blank):
    smooth = aircraft(4, snr_db=-3)
    moving = behind_gate(smooth, gate_m(smooth)).without(np.r_[60:90, 170:200], blank=blank)
    assert moving.excess(compensate(moving.history)) < 0.15


def test_the_gate_of_a_stepped_radar_is_followed():
    smooth = aircraft(5, radar=STEPPED, path=(20, 1), snr_db=0)
    moving = behind_gate(smooth, gate_m(smooth, step_m=1.0, spread_m=2))
    assert moving.excess(compensate(moving.history)) < 0.15


def test_propellers_and_gate_jumps_are_found_together():
    smooth = with_rotors(aircraft(6, snr_db=5), 3, **PROPELLERS)
    moving = behind_gate(smooth, gate_m(smooth))
    motion = compensate(moving.history)
    assert moving.excess(motion) < 0.1
    assert "gate jumps" in motion.steps[0].reason
    assert "rotating parts" in motion.steps[0].reason


@pytest.mark.parametrize("seed", [1, 3, 5])
def test_faint_vibration_is_not_taken_for_gate_jumps(seed):
    moving = scene(seed, target=trawler, jitter_m=0.1, snr_db=-4)
    motion = compensate(moving.history)
    assert motion.steps[0].reason.startswith("the target shakes")
    assert moving.excess(motion) < 0.3  # steps would leave 0.35 or more


@pytest.mark.parametrize("options", [{}, {"snr_db": -7}, {"jitter_m": 0.15}], ids=str)
def test_data_without_jumps_are_not_followed(monkeypatch, options):
    followed = calls(monkeypatch, GateJumps, "of")
    compensate(scene(**options).history)
    assert not followed
