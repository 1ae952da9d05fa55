"""Measures of focus against their closed forms, and the gradient against differences."""

import numpy as np
import pytest

from processing import contrast, entropy, peak_db
from processing._track import PHASE, RANGE, Aperture
from processing.autofocus._sharpness import Sharpness, negentropy, squared_power

from .scenes import STEPPED, noise, scene, trawler


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_equal_pixels(scale):
    pixels = np.zeros((10, 10), np.complex64)
    pixels[0, :4] = 1j * scale
    assert entropy(pixels) == entropy(pixels, of="magnitude") == pytest.approx(np.log(4))
    assert contrast(pixels) == pytest.approx(np.sqrt(100 / 4 - 1))
    assert peak_db(pixels) == pytest.approx(20 * np.log10(scale), abs=1e-3)


def test_noise():
    pixels = noise(np.random.default_rng(0), (400, 400))
    assert contrast(pixels) == pytest.approx(1, abs=0.01)
    assert contrast(pixels, of="magnitude") == pytest.approx(np.sqrt(4 / np.pi - 1), abs=0.01)
    assert entropy(pixels) == pytest.approx(np.log(pixels.size) - 1 + np.euler_gamma, abs=0.01)


@pytest.mark.parametrize("measure", [negentropy(), negentropy(0.5), squared_power])
@pytest.mark.parametrize(("column", "step"), [(0, 0.003), (1, 0.005), (2, 0.003)])
def test_the_gradient(measure, column, step):
    aperture = Aperture.of(scene(radar=STEPPED, path=(0,)).without(slice(20, 30)).history)
    sharpness = Sharpness(aperture, measure)
    track, change = aperture.still(), aperture.still()
    track[:, column] = np.random.default_rng(0).normal(0, 20 * step, aperture.pulses)
    change[:, column] = track[:, column] / 20
    ahead, behind = (sharpness.of(track + sign * change).sharpness for sign in (1, -1))
    slope = sharpness.with_slope(track)[1]
    assert np.sum(slope * change) == pytest.approx((ahead - behind) / 2, rel=0.02)


def test_pulses_on_a_sidelobe_are_moved_back_and_no_others():
    aperture = Aperture.of(scene(target=trawler, path=(0,), snr_db=3).history)
    sharpness, strayed = Sharpness(aperture, negentropy()), aperture.still()
    assert sharpness.rematched(strayed) is None
    strayed[[9, 70, 71], RANGE] = np.array([1.5, -1.5, -4]) * aperture.cell_m
    strayed[[9, 70, 71], PHASE] = 0.4
    track = sharpness.rematched(strayed)
    assert abs(track[:, RANGE]).max() < 0.2 * aperture.cell_m
    assert np.cos(2 * np.pi * track[:, PHASE]).min() > 0.9
