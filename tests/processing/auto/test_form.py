from dataclasses import replace

import numpy as np
import pytest

from processing import focus

from ..rotating import UNTOUCHED, match, observe, radar, scatter, turning


@pytest.fixture(scope="module")
def target():
    points, history = scatter(16, 9, 1), radar(bandwidth_hz=1e9)
    return observe(history, turning(lambda t: 0.18 * t, 4001.0), points, snr_db=5), points


def some_pulses(history, kept):
    return replace(history, samples=history.samples[kept], times_s=history.times_s[kept])


@pytest.mark.parametrize("jitter_m", [0, 0.05])
def test_auto_gives_a_travelling_manoeuvring_target_sharp_and_in_metres(jitter_m):
    points, shake = scatter(20, 8, 4), np.random.default_rng(0).normal(0, jitter_m, (192, 1))
    turn = turning(
        lambda t: 0.2 * (t - 0.3 * t**2), drift_m=lambda t: 5 * t + 2 * t**2 + shake - shake[96]
    )
    result = focus(observe(radar(bandwidth_hz=1e9, cells=128), turn, points, snr_db=5))
    levels_db, errors_m = match(result.image, points, 4000, slide=True)
    assert np.median(levels_db) > -0.5
    assert errors_m.max() < 0.1
    assert result.after.entropy < result.before.entropy - 1
    assert result.steps[-1].stage == "former" and "rotation" in result.steps[-1].reason


def test_a_slight_turn_stays_in_doppler_and_says_why():
    result = focus(observe(radar(), turning(lambda t: 0.01 * t), scatter(12, 12, 5), snr_db=5))
    assert result.steps[-1].method == "range-doppler"
    assert result.image.cross_range_m is None
    assert "aspect_change_rad" not in result.estimates
    assert "stays in Doppler" in result.notes[0]


def test_auto_takes_an_instant_where_no_rigid_turn_fits():
    rng = np.random.default_rng(6)
    points = np.column_stack([scatter(24, 16, 6), rng.uniform(-6, 6, 24)])

    def tumbling(point, t):
        return 4000 + point[1] - 0.05 * point[0] * t + 0.15 * point[2] * t**2

    result = focus(observe(radar(), tumbling, points, snr_db=15), **UNTOUCHED)
    assert result.steps[-1].method == "stft"
    assert result.after.entropy < result.before.entropy


def test_known_angles_scale_a_range_doppler_image(target):
    history = replace(target[0], angles_rad=0.18 * target[0].times_s)
    image = focus(history, former="range-doppler").image
    assert image.cross_range_m == pytest.approx(image.doppler_hz * history.wavelength_m / 0.36)


def test_auto_warns_of_angles_that_blur_the_image():
    history = observe(radar(), turning(lambda t: 0.03 * t), scatter(12, 12, 5), snr_db=5)
    result = focus(replace(history, angles_rad=0.5 * history.times_s))
    assert result.steps[-1].method == "range-doppler"
    assert "check their step" in result.notes[0]


@pytest.mark.parametrize("former", ["auto", "keystone", "subaperture"])
def test_gaps_cost_no_amplitude_or_scale(target, former):
    history, points = target
    result = focus(some_pulses(history, np.r_[:50, 62:130, 135:192]), former=former, **UNTOUCHED)
    levels_db, errors_m = match(result.image, points, 4001.0)
    assert abs(levels_db).max() < 0.7
    assert errors_m.max() < 0.08


@pytest.mark.parametrize(("distance_m", "former"), [(140, "backprojection"), (300, "polar")])
def test_wavefronts_are_taken_as_plane_only_where_that_costs_little_of_a_cell(distance_m, former):
    points, history = scatter(12, 8, 1), radar(bandwidth_hz=1e9, reference_range_m=distance_m)
    history = observe(history, turning(lambda t: 0.18 * t, distance_m), points, snr_db=10)
    result = focus(history, **UNTOUCHED)
    assert match(result.image, points, distance_m)[1].max() < history.range_cell_m / 3
    assert result.steps[-1].method == former
