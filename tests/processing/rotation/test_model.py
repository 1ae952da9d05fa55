from dataclasses import replace

import numpy as np
import pytest

from processing import focus, formers

from .. import as_printed
from ..rotating import match, observe, radar, scatter, turning, with_angles


def test_metres_are_given_as_soon_as_they_are_right_to_a_tenth():
    errors = {True: [], False: []}
    for seed, rate in enumerate(np.geomspace(0.05, 0.2, 40)):
        turn = turning(lambda t, rate=rate: rate * t)
        history = observe(radar(cells=64), turn, scatter(16, 9, seed), snr_db=-5, seed=seed)
        found = formers.estimate_rotation(history)
        errors[found.has_scale].append(abs(found.rate_rad_s / rate - 1))
    assert max(errors[True]) < 0.15
    assert np.median(errors[False]) > 0.07


def test_the_pulses_at_each_stop_count_as_one_angle_though_the_encoder_jitters():
    stops_rad = np.repeat(np.linspace(-0.1, 0.1, 96), 2)
    history = with_angles(radar(), lambda t: stops_rad.reshape(t.shape), [(1, 0)], 4000)
    jitter_rad = np.tile([-0.04, 0.04], 96) * (0.2 / 95)  # of a step
    history = replace(history, angles_rad=stops_rad + jitter_rad)
    image = focus(history, former="range-doppler", oversample=1).image
    assert len(image.cross_range_m) == 96


def test_a_quarter_turn_is_wide_even_without_its_last_step():
    history = replace(radar(cells=8, pulses=180), angles_rad=np.radians(np.arange(180) / 2))
    with pytest.raises(ValueError, match="90 degrees or more"):
        formers.keystone(history)
    formers.keystone(history.select(slice(178)))


def test_a_target_a_few_cells_from_the_antenna_gets_spherical_wavefronts():
    history = radar(bandwidth_hz=1e9, cells=16, pulses=96, reference_range_m=1.0)
    history = with_angles(history, lambda t: 2 * t, [(0.3, 0.1)], 1.0)
    image = formers.backprojection(history, window="none", oversample=4).image
    row, column = np.unravel_index([abs(image.pixels).argmax()], image.pixels.shape)
    exact = as_printed.backproject(history, image.cross_range_m[row], image.range_m[column])
    assert abs(exact) == pytest.approx(1, abs=0.05)


def test_a_reference_range_within_the_antennas_own_main_lobe_is_no_distance():
    points, history = scatter(4, 2, 0), radar(bandwidth_hz=1e9, cells=32)
    history = replace(with_angles(history, lambda t: 0.3 * t, points, 4000), reference_range_m=0.4)
    assert match(formers.backprojection(history).image, points, 0.4)[0].min() > -0.3
