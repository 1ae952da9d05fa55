import numpy as np
import pytest

from processing import formers

from ..rotating import observe, radar, turning


def test_a_scene_that_fills_the_window_stays_about_the_reference_range():
    rng, history = np.random.default_rng(2), radar(cells=64, pulses=64)
    places = rng.uniform(-0.31, 0.48, (60, 2)) * [history.wavelength_m * 300 / 0.02, 16]
    scene = observe(history, turning(lambda t: 0.01 * t), places, snr_db=10)
    image = formers.range_doppler(scene).image
    assert (image.range_m[0], image.doppler_hz[0]) == pytest.approx((3992, -150), abs=0.01)
