from dataclasses import replace

import numpy as np
import pytest

from processing import AutoOptions, image_target, mask_samples
from processing._clean import _scatterers

from ..spoilt import carriers, flight, foliage, ground, plus, sweeps, with_gaps

SCENE = flight()


def test_an_image_with_gaps_has_no_ghosts_and_true_amplitudes():
    gapped = with_gaps(SCENE.history(), 0.5)
    result = image_target(gapped)
    error_db, ghost_db = SCENE.figures(result.image)
    assert result.verdict == "focused" and abs(error_db) < 0.5 and ghost_db < -22
    assert result.estimates["estimated_share"] == pytest.approx(0.5, abs=0.01)
    assert result.motion.history.pulses == gapped.pulses
    assert SCENE.figures(result.uncleaned)[1] > -10


def test_the_gaps_can_be_kept_and_the_image_is_then_doubted():
    result = image_target(with_gaps(SCENE.history(), 0.5), AutoOptions(estimate_missing=False))
    assert result.verdict == "doubtful" and "estimated_share" not in result.estimates


@pytest.mark.parametrize(("forced", "estimated"), [(None, False), (True, True)])
def test_one_lost_pulse_is_estimated_only_on_request(forced, estimated):
    history = mask_samples(SCENE.history(), np.arange(192)[:, None] == 70)
    result = image_target(history, AutoOptions(estimate_missing=forced))
    assert ("estimated_share" in result.estimates) == estimated


@pytest.mark.parametrize(("points", "share", "count"), [(16, 0.72, 4), (600, 0.5, 1)])
def test_gaps_that_the_rest_cannot_bridge_are_doubted(points, share, count):
    result = image_target(with_gaps(flight(points=points).history(), share, count))
    assert any("do not determine" in reason for reason in result.verdict_reasons)


@pytest.mark.parametrize("ground_db", [-100, 30])
def test_foliage_is_notched_with_or_without_the_ground(ground_db):
    result = image_target(plus(SCENE.history(), foliage(SCENE), ground(SCENE, ground_db)))
    error_db, ghost_db = SCENE.figures(result.image)
    assert result.verdict == "focused" and abs(error_db) < 0.7 and ghost_db < -20
    assert 2.5 * 3 < result.estimates["clutter_notch_hz"] < 6 * 3  # it sways by 3 Hz RMS


def test_a_target_that_stays_in_the_notch_is_doubted():
    blind = flight(path=(0, 10.1))  # twice the first blind speed
    result = image_target(plus(blind.history(), foliage(blind), ground(blind)))
    assert any("clutter notch covers" in reason for reason in result.verdict_reasons)


def test_four_troubles_at_once():
    spoilt = plus(SCENE.history(), carriers(SCENE), sweeps(SCENE), foliage(SCENE, 5), ground(SCENE))
    result = image_target(with_gaps(spoilt, 0.2))
    error_db, ghost_db = SCENE.figures(result.image)
    assert result.verdict == "focused" and abs(error_db) < 1.5 and ghost_db < -22


def test_a_rotation_that_the_ghosts_have_misled_is_found_again(monkeypatch):
    search, bends_per_s = _scatterers.search_rotation, [0.5]

    def misled_at_first(history, **options):
        found = search(history, **options)
        bend_s = (bends_per_s.pop() if bends_per_s else 0) * found.warped_time_s**2
        return replace(found, warped_time_s=found.warped_time_s + bend_s)

    monkeypatch.setattr(_scatterers, "search_rotation", misled_at_first)
    assert SCENE.figures(image_target(with_gaps(SCENE.history(), 0.5)).image)[1] < -22
