from dataclasses import replace

import numpy as np
import pytest

from processing import formers

from .. import as_printed
from ..rotating import match, observe, radar, scatter, slow_time, turning


def with_angles(history, angle_rad, points, centre_m, **options):
    seen = observe(history, turning(angle_rad, centre_m), points, **options)
    return replace(seen, angles_rad=angle_rad(slow_time(history)))


def test_backprojection_is_the_plain_sum_close_to_the_antenna():
    points = scatter(6, 1.6, 3)
    history = radar(bandwidth_hz=2e9, cells=48, pulses=160, reference_range_m=4.0)
    history = with_angles(history, lambda t: 1.1 * t, points, 4.0)
    image = formers.backprojection(history, window="none").image
    rows, columns = np.unravel_index(np.argsort(abs(image.pixels), None)[-60:], image.pixels.shape)
    exact = as_printed.backproject(history, image.cross_range_m[rows], image.range_m[columns])
    assert abs(image.pixels[rows, columns]) == pytest.approx(abs(exact), abs=0.01)
    assert np.median(match(formers.polar(history).image, points, 4.0)[0]) < -1
