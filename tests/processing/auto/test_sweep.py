from dataclasses import replace

import numpy as np
import pytest

from processing import AutoOptions, Motion, compensate, crop_range, focus, image_target
from processing._auto._sweep import correct_sweep
from processing._clean import RangeLines

from ..bent import POINTS, error, seen
from ..rotating import count_calls, match, noise


def decide(history, forced=None):
    def still(history):
        return Motion(history, np.zeros(history.pulses))

    return correct_sweep(history, still(history), forced, still)


def travelling(error_rad):
    return seen(error_rad, drift_m=lambda t: 4 * t + 2 * t**2, rate_rad_s=0.13)


@pytest.mark.parametrize(("shape", "rms_rad"), [("bend", 3), ("ripple", 0.3)])
def test_each_scatterer_gets_its_amplitude_back_at_its_own_range(shape, rms_rad):
    history = travelling(error(shape, rms_rad))
    sweep = correct_sweep(history, compensate(history), None, compensate)
    assert sweep.motion.estimates["sweep_error_rad"] == pytest.approx(rms_rad, rel=0.1)
    assert "rad RMS" in sweep.notes[0]
    for corrected in (sweep.motion.history, sweep.apply(history)):
        levels_db, errors_m = match(focus(corrected).image, POINTS, 4000, slide=True)
        assert abs(levels_db).max() < 0.7 and np.median(errors_m) < 0.12


def test_the_phase_applies_in_another_gate():
    history = seen(error("bend", 1))
    corrected = decide(crop_range(history, 3989, 4012)).apply(history)
    assert np.angle(np.vecdot(seen().samples, corrected.samples, axis=0))[4:-4].std() < 0.1


def test_a_sharp_image_costs_no_search(monkeypatch):
    searches, history = count_calls(monkeypatch, RangeLines, "estimate"), seen()
    sweep = decide(history)
    assert sweep.motion.history is history and sweep.apply(history) is history
    assert not searches and not sweep.notes


@pytest.mark.parametrize("seed", range(12))
def test_a_few_points_and_faint_ones_are_left_alone(seed):
    rng = np.random.default_rng(seed)
    points = rng.uniform(-1, 1, (1 + seed % 4, 2)) * [rng.choice([0.5, 5]), 3]
    amplitudes = rng.uniform(0.3, 1, len(points))
    history = seen(points=points, amplitudes=amplitudes, snr_db=[20, -18, -22][seed % 3], seed=seed)
    assert decide(history).error_rad is None


def test_noise_is_left_alone():
    history = seen()
    assert decide(replace(history, samples=noise(history.samples.shape))).error_rad is None


def test_a_lone_dispersive_scatterer_is_compressed_only_on_request():
    history = seen(truth_rad := error("bend", 1), points=[(0.1, 0)], snr_db=20)
    assert decide(history).error_rad is None
    assert np.std(decide(history, True).error_rad - truth_rad) < 0.1


def test_an_error_too_small_to_matter_is_left():
    assert decide(seen(error("ripple", 0.08))).error_rad is None


def test_it_can_be_forbidden():
    assert decide(seen(error("bend", 2)), False).error_rad is None


def test_image_target_corrects_the_sweep_and_focus_does_not():
    history = travelling(error("bend", 2))
    result = image_target(history)
    assert result.verdict == "focused" and "rad RMS" in result.notes[0]
    for plain in (focus(history), image_target(history, AutoOptions(correct_sweep=False))):
        assert "sweep_error_rad" not in plain.estimates and plain.verdict == "doubtful"
