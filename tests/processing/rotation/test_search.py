import numpy as np
import pytest
from numpy.polynomial import Legendre

from processing import formers
from processing._rotation import _search

from ..rotating import count_calls, match, observe, radar, scatter, turning
from ..translating import scene
from ..unsteady import PROPELLERS, RADAR, with_rotors


@pytest.mark.parametrize(("rate", "chirp", "seed"), [(0.12, 0.0, 1), (0.2, 0.7, 2), (0.3, -0.5, 3)])
def test_rate_chirp_and_centre_are_found_within_their_errors(rate, chirp, seed):
    turn = turning(lambda t: rate * (t + chirp / 2 * t**2), 3998.5)
    history = observe(radar(bandwidth_hz=1e9), turn, scatter(24, 9, seed), snr_db=0, seed=seed)
    found = formers.estimate_rotation(history).estimates
    for name, error, truth, most in [
        ("rotation_rate_rad_s", "rotation_rate_error_rad_s", rate, 0.08 * rate),
        ("relative_chirp_rate_per_s", "relative_chirp_rate_error_per_s", chirp, 0.02),
        ("rotation_centre_m", "rotation_centre_error_m", 3998.5, 0.4),
    ]:
        assert abs(found[name] - truth) < 3 * found[error] < 3 * most


def test_refocusing_removes_a_wavy_translation_that_single_pulses_are_too_faint_to_show():
    points, ripple = scatter(12, 9, 1), Legendre.basis(6, [-0.32, 0.32])
    turn = turning(lambda t: 0.15 * t, drift_m=lambda t: 0.008 * ripple(t))
    history = observe(radar(), turn, points, snr_db=-6)
    image = formers.polar(history, rotation=formers.estimate_rotation(history, refocus=True)).image
    assert np.median(match(image, points, 4000, slide=True)[0]) > -0.4


def test_a_roll_that_slows_at_both_ends_is_followed():
    points = scatter(24, 12, 2)
    history = observe(
        radar(), turning(lambda t: 0.04 * (np.sin(4 * t + 0.2) - np.sin(0.2))), points, snr_db=5
    )
    found = formers.estimate_rotation(history)
    image = formers.polar(history, rotation=found).image
    assert match(image, points, 4000)[0].min() > -1


def test_the_chirp_rates_error_counts_every_order_of_the_angle():
    misses = []
    for seed in range(12):
        points = np.random.default_rng(seed).uniform(-6, 6, (150, 2))
        history = observe(radar(cells=64), turning(lambda t: 0.2 * t), points, seed=seed)
        found = formers.estimate_rotation(history, refocus=True).estimates
        misses.append(found["relative_chirp_rate_per_s"] / found["relative_chirp_rate_error_per_s"])
    assert 0.3 < np.sqrt(np.mean(np.square(misses))) < 1.3


def test_a_start_that_is_in_focus_skips_the_subapertures(monkeypatch):
    points = np.vstack([scatter(8, 9, 1), -scatter(8, 9, 1)])  # centred, as a flyby leaves them
    history = observe(radar(prf_hz=600, pulses=384), turning(lambda t: 0.5 * t), points, snr_db=5)
    start = formers.estimate_rotation(history)
    searches = count_calls(monkeypatch, _search, "_refined")
    assert formers.estimate_rotation(history, start=start).rate_rad_s == pytest.approx(
        0.5, rel=0.03
    )
    assert len(searches) == 1


def test_propellers_do_not_hide_the_rate():
    body = scene(2, radar=RADAR, rate_rad_s=0.08, path=(0,))
    found = formers.estimate_rotation(with_rotors(body, 8, **PROPELLERS).history).estimates
    assert found["rotation_rate_rad_s"] == pytest.approx(0.08, rel=0.1)
