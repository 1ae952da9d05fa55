from dataclasses import replace

import numpy as np
import pytest

from processing import AutoOptions, image_target

from ..spoilt import REFERENCE_M, flight, plus, with_gaps
from ..troubled import echo, random_pass

FIRST, SECOND = flight(), flight(1, path=(3, -6, -1.5))
THIRD = flight(2, path=(-8, 1, 6), points=8, size=0.2)
BOTH = plus(FIRST.history(15), SECOND.echo / 2)


@pytest.mark.parametrize(("number", "scene", "amplitude"), [(1, FIRST, 1), (2, SECOND, 0.5)])
def test_each_of_two_targets_is_imaged_without_the_other(number, scene, amplitude):
    result = image_target(BOTH, AutoOptions(target=number))
    error_db, ghost_db = scene.figures(result.image, amplitude)
    assert result.verdict == "focused" and abs(error_db) < 0.5 and ghost_db < -24
    assert result.estimates["radial_speed_m_s"] == pytest.approx(scene.path[1], abs=0.6)
    assert f"There are 2 targets. This is number {number}" in result.notes[0]


def test_the_list_gives_range_speed_and_strength_strongest_first():
    targets = image_target(plus(BOTH, THIRD.echo / 3)).targets
    assert len(targets) == 3
    for target, scene, scale in zip(targets, (FIRST, SECOND, THIRD), (1, 2, 3), strict=True):
        assert target.range_m == pytest.approx(REFERENCE_M + scene.path[0], abs=1)
        assert target.speed_m_s == pytest.approx(scene.path[1], abs=0.6)
        level_db = 10 * np.log10(np.mean(abs(scene.echo / scale) ** 2))
        assert target.strength_db == pytest.approx(level_db, abs=0.5)


@pytest.mark.parametrize("snr_db", [-8, 40])
@pytest.mark.parametrize("points", [1, 16, 400])
def test_one_target_is_listed_alone_and_costs_no_search(points, snr_db):
    scene = flight(points=points)
    result = image_target(scene.history(snr_db))
    (target,) = result.targets
    assert target.strength_db == pytest.approx(
        10 * np.log10(np.mean(abs(scene.echo) ** 2)), abs=1.5
    )
    assert result.selection.reasons["targets"] == "all the echo is at rest in the image"
    assert result.uncleaned is None


@pytest.mark.parametrize("seed", [2, 4, 5, 7])
def test_an_aircraft_or_a_ship_alone_costs_no_search(seed):
    result = image_target(random_pass(seed, "none").history)
    assert result.selection.reasons["targets"] == "all the echo is at rest in the image"


def test_a_dense_boat_beside_a_dense_ship_at_a_steady_speed():
    ship, boat = flight(path=(-8, 2), points=400), flight(1, path=(14, -3.2), points=99, size=0.12)
    targets = image_target(plus(ship.history(30), ship.scaled(boat.echo, -10))).targets
    assert [each.range_m - REFERENCE_M for each in targets] == pytest.approx([-8, 14], abs=1)
    assert targets[0].strength_db - targets[1].strength_db == pytest.approx(10, abs=1)


def test_gaps_and_a_random_phase_are_shared_by_both():
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random((192, 1)))
    history = with_gaps(replace(BOTH, samples=BOTH.samples * phases), 0.15)
    error_db, ghost_db = SECOND.figures(image_target(history, AutoOptions(target=2)).image, 0.5)
    assert abs(error_db) < 1 and ghost_db < -18


def test_the_targets_can_be_left_together():
    result = image_target(BOTH, AutoOptions(separate_targets=False))
    assert len(result.targets) == 1 and FIRST.figures(result.image)[1] > -22


def test_a_target_that_is_not_there_is_an_error():
    with pytest.raises(ValueError, match="target is 2, but the number of targets found is 1"):
        image_target(FIRST.history(), AutoOptions(target=2))


def test_a_compact_target_in_focus_far_off_in_doppler_is_a_second_one():
    other = flight(1, 384, path=(12, 6, 2.5), points=6, size=0.12)
    targets = image_target(plus(flight(0, 384).history(7), other.echo / 3)).targets
    assert [each.speed_m_s for each in targets] == pytest.approx([9, 6], abs=0.4)


def test_a_target_is_found_beside_leakage_that_random_phases_keep_from_being_removed():
    leakage = FIRST.scaled(echo(FIRST.frequencies_hz, np.full((192, 1), -20.0), 1.0), 26)
    history = plus(FIRST.history(), leakage)
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random((192, 1)))
    targets = image_target(replace(history, samples=history.samples * phases)).targets
    assert [each.range_m - REFERENCE_M for each in targets] == pytest.approx([-20, 0], abs=1)
