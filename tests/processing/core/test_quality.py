import numpy as np
import pytest

from processing import contrast, entropy, peak_db

from ..translating import noise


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


@pytest.mark.parametrize("unit", [1e-25, 1.0, 1e25])
def test_quality_of_equal_points_has_a_closed_form_in_any_unit(unit):
    pixels = (np.eye(10) * 1j * unit).astype(np.complex64)
    assert entropy(pixels) == pytest.approx(np.log(10))
    assert contrast(pixels) == pytest.approx(3)
    assert peak_db(pixels) == pytest.approx(20 * np.log10(unit), abs=1e-4)


def test_entropy_of_power_and_of_magnitude_differ():
    pixels = np.array([1, 3j])
    assert entropy(pixels) == pytest.approx(-0.1 * np.log(0.1) - 0.9 * np.log(0.9))
    assert entropy(pixels, of="magnitude") == pytest.approx(np.log(4) - 0.75 * np.log(3))
