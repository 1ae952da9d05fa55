import numpy as np
import pytest

from processing import formers

from ..rotating import observe, radar, scatter, turning


def test_twice_the_stated_errors_cover_the_truth_in_speckle():
    misses, turn = [], turning(lambda t: 0.2 * (t + t**2 / 2))
    for seed in range(40):
        points = np.random.default_rng(seed).uniform(-4, 4, (100, 2))
        history = observe(radar(cells=48, pulses=96), turn, points, seed=seed)
        found = formers.estimate_rotation(history, refocus=True)
        chirp, error = (found.details[f"relative_chirp_rate{x}_per_s"] for x in ("", "_error"))
        misses.append([(found.rate_rad_s - 0.2) / found.rate_error_rad_s, (chirp - 1) / error])
    assert np.mean(np.abs(misses) < 2, axis=0).min() >= 0.9
    assert np.sqrt(np.mean(np.square(misses))) > 0.5


@pytest.mark.parametrize("count", [1, 2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_points_that_a_wrong_motion_would_focus_too_get_no_stated_error(count, seed):
    history = observe(radar(), turning(lambda t: 0.2 * t), scatter(count, 9, seed), snr_db=10)
    found = formers.estimate_rotation(history)
    assert not found.has_scale and "relative_chirp_rate_error_per_s" not in found.estimates


def test_weak_scatterers_beside_a_dominant_one_give_the_scale():
    amplitudes = np.r_[1, np.full(11, 0.14)]
    history = observe(radar(), turning(lambda t: 0.2 * t), scatter(12, 12, 1), amplitudes)
    found = formers.estimate_rotation(history)
    assert found.has_scale and found.rate_rad_s == pytest.approx(0.2, rel=0.05)


@pytest.mark.parametrize("cells", [2, 4, 8])
def test_a_few_range_cells_give_no_scale(cells):
    history = radar(bandwidth_hz=cells * 10e6, cells=cells)
    history = observe(history, turning(lambda t: 0.02 * t), scatter(3, 9, 1), snr_db=10)
    assert not formers.estimate_rotation(history).has_scale
