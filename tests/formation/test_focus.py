from dataclasses import replace
from typing import get_args

import numpy as np
import pytest

from processing import Former, entropy, focus, formers

from .scenes import UNTOUCHED, match, noise, observe, radar, scatter, turning

FORMERS = get_args(Former)


def some_pulses(history, kept):
    return replace(history, samples=history.samples[kept], times_s=history.times_s[kept])


@pytest.fixture(scope="module")
def target():
    points, history = scatter(16, 9, 1), radar(bandwidth_hz=1e9)
    return observe(history, turning(lambda t: 0.18 * t, 4001.0), points, snr_db=5), points


@pytest.mark.parametrize(("rate", "chirp", "seed"), [(0.12, 0.0, 1), (0.2, 0.7, 2), (0.3, -0.5, 3)])
def test_rate_chirp_and_centre_are_found_within_their_errors(rate, chirp, seed):
    turn = turning(lambda t: rate * (t + chirp / 2 * t**2), 3998.5)
    history = observe(radar(bandwidth_hz=1e9), turn, scatter(24, 9, seed), snr_db=0, seed=seed)
    found = formers.estimate_rotation(history).estimates
    for name, error, truth, most in [
        ("rotation_rate_rad_s", "rotation_rate_error_rad_s", rate, 0.06 * rate),
        ("relative_chirp_rate_per_s", "relative_chirp_rate_error_per_s", chirp, 0.02),
        ("rotation_centre_m", "rotation_centre_error_m", 3998.5, 0.4),
    ]:
        assert abs(found[name] - truth) < 3 * found[error] < 3 * most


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


def test_a_scene_that_fills_the_window_stays_about_the_reference_range():
    rng, history = np.random.default_rng(2), radar(cells=64, pulses=64)
    places = rng.uniform(-0.31, 0.48, (60, 2)) * [history.wavelength_m * 300 / 0.02, 16]
    scene = observe(history, turning(lambda t: 0.01 * t), places, snr_db=10)
    image = formers.range_doppler(scene).image
    assert (image.range_m[0], image.doppler_hz[0]) == pytest.approx((3992, -150), abs=0.01)


def test_before_and_after_compare_although_the_image_has_finer_pixels():
    angles_rad = 1.4 * np.arange(-96, 96) / 300
    history = replace(radar(cells=32), samples=noise((192, 32)), angles_rad=angles_rad)
    result = focus(history, former="polar")
    assert entropy(result.image.pixels) > result.before.entropy + 0.5
    assert result.after.entropy == pytest.approx(result.before.entropy, abs=0.2)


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


@pytest.mark.parametrize("former", FORMERS)
@pytest.mark.parametrize("pulses", [1, 2, 5, 17])
def test_few_pulses_give_an_image_in_doppler(target, former, pulses):
    result = focus(target[0].select(slice(96, 96 + pulses)), former=former, **UNTOUCHED)
    assert 0.5 < abs(result.image.pixels).max() < 5
    assert result.image.cross_range_m is None


@pytest.mark.parametrize("former", FORMERS)
@pytest.mark.parametrize("level", [0, 1])
def test_noise_and_silence_are_no_target(former, level):
    history = replace(radar(cells=32, pulses=48), samples=level * noise((48, 32)))
    result = focus(history, former=former, **UNTOUCHED)
    assert not result.target_found
    assert result.notes == ("The data cannot be told from noise.",)
    assert result.image.cross_range_m is None
    assert np.isfinite(result.image.pixels).all()


@pytest.mark.parametrize("former", ["auto", "modified-fourier", "rspwvd"])
@pytest.mark.parametrize("unit", [1e-22, 1e22])
def test_the_unit_of_the_samples_does_not_matter(target, former, unit):
    history = target[0].select(slice(32, 160))
    usual, scaled = (
        focus(replace(history, samples=history.samples * k), former=former, **UNTOUCHED).after
        for k in (1, unit)
    )
    assert scaled.entropy == pytest.approx(usual.entropy, abs=0.02)
    assert scaled.peak_db - usual.peak_db == pytest.approx(20 * np.log10(unit), abs=0.1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"former": "omega-k"}, "former must be one of auto, range-doppler.*'omega-k'"),
        ({"window": "kaiser"}, "window must be one of none.*'kaiser'"),
        ({"oversample": 0.5}, "at least 1, not 0.5"),
        ({"oversample": float("nan")}, "at least 1, not nan"),
        ({"oversample": 1000}, "use at most 85"),
    ],
)
def test_bad_options_are_named(target, options, words):
    with pytest.raises(ValueError, match=words):
        focus(target[0], **options)


def test_a_gap_too_long_for_memory_is_refused(target):
    times_s = target[0].times_s + 1e6 * (np.arange(192) > 100)
    with pytest.raises(ValueError, match="select a stretch without the gaps"):
        focus(replace(target[0], times_s=times_s))
