import numpy as np
import pytest

from processing import formers
from processing.formers._backprojection import _spreading_gain

from .. import as_printed
from ..rotating import match, radar, scatter, with_angles


def test_backprojection_is_the_plain_sum_close_to_the_antenna():
    points = scatter(6, 1.6, 3)
    history = radar(bandwidth_hz=2e9, cells=48, pulses=160, reference_range_m=4.0)
    history = with_angles(history, lambda t: 1.1 * t, points, 4.0)
    image = formers.backprojection(history, window="none").image
    rows, columns = np.unravel_index(np.argsort(abs(image.pixels), None)[-60:], image.pixels.shape)
    exact = as_printed.backproject(history, image.cross_range_m[rows], image.range_m[columns])
    assert abs(image.pixels[rows, columns]) == pytest.approx(abs(exact), abs=0.01)
    assert np.median(match(formers.polar(history).image, points, 4.0)[0]) < -1


def test_the_spreading_gain_undoes_the_mean_loss_round_a_full_circle():
    angles_rad, pixel = np.radians(np.arange(360)), np.array([0.2])
    distances = abs((0.2 + 0.2j) * np.exp(-1j * angles_rad) + 1j)
    gain = _spreading_gain(angles_rad, pixel, pixel)
    assert gain * np.mean(distances**-0.5) == pytest.approx(1, abs=5e-4)
