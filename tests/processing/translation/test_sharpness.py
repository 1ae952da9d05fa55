from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from processing._translation import (
    Aperture,
    Sharpness,
    _sharpness,
    negentropy,
    rigid_modes,
    squared_power,
)

from ..translating import SMALL, STEPPED, X_BAND, calls, noise, noise_alone, scene


@pytest.mark.parametrize("measure", [negentropy(), negentropy(0.5), squared_power])
@pytest.mark.parametrize(("column", "step"), [(0, 0.003), (1, 0.005), (2, 0.003)])
def test_the_gradient(measure, column, step):
    aperture = Aperture.of(scene(radar=STEPPED, path=(0,)).without(slice(20, 30)).history)
    sharpness = Sharpness(aperture, measure)
    track, change = aperture.still(), aperture.still()
    track[:, column] = np.random.default_rng(0).normal(0, 20 * step, aperture.pulses)
    change[:, column] = track[:, column] / 20
    ahead, behind = (sharpness.of(track + sign * change).sharpness for sign in (1, -1))
    slope = sharpness.with_gradient(track)[1]
    assert np.sum(slope * change) == pytest.approx((ahead - behind) / 2, rel=0.02)


def test_under_one_pixel_of_noise_in_a_hundred_has_any_weight():
    aperture = Aperture.of(noise_alone(X_BAND))
    pixels = np.abs(noise(np.random.default_rng(1), (300, 300))) ** 2
    weights = Sharpness.above_noise(aperture, aperture.still()).measure(pixels)[1]
    assert 0.001 < np.mean(weights > 1e-6) < 0.01


def test_an_image_too_large_for_the_budget_still_comes_into_focus(monkeypatch):
    monkeypatch.setattr(_sharpness, "_WORK_SAMPLES", 1)
    aperture = Aperture.of(scene(radar=SMALL, path=(0,)).history)
    sharpness, modes = Sharpness(aperture, negentropy()), rigid_modes(aperture, 4)
    blurred = (modes @ [0.3, 0.5, -0.3, 0.3]).reshape(-1, 3)
    ideal = sharpness.of(aperture.still()).sharpness
    assert sharpness.of(blurred).sharpness < ideal - 0.3
    assert sharpness.maximise(blurred, modes).sharpness > ideal - 0.02


def test_a_larger_image_gets_fewer_iterations(monkeypatch):
    images = calls(monkeypatch, Sharpness, "with_gradient")

    def work(pulses, cells):
        aperture = Aperture.of(noise_alone(replace(X_BAND, pulses=pulses, cells=cells)))
        each_phase = sparse.kron(sparse.eye_array(pulses), [[pulses**0.5 / (2 * np.pi)], [0], [0]])
        images.clear()
        Sharpness(aperture, negentropy()).maximise(aperture.still(), each_phase, tolerance=0)
        return len(images)

    assert work(1024, 512) < work(128, 32) / 2
