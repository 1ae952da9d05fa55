import numpy as np
import pytest

from processing._inspection import Levels

from ..rotating import noise


def test_a_floor_over_most_ranges_is_still_told_from_the_noise():
    pixels = noise((256, 100))
    pixels[:, :60] *= 10
    assert Levels.of(pixels).smear(0)[0] > 0.9


def test_the_floor_of_a_long_line_is_measured_to_a_tenth():
    shares = []
    for seed in range(100):
        pixels = 0.01 * noise((2040, 8), seed)
        pixels[:, 3] *= 100
        pixels[0, 6] = (3 * 2040) ** 0.5  # three times the energy of the floor
        shares.append(Levels.of(pixels).smear(0)[0])
    assert np.mean(shares) == pytest.approx(1 / 4, rel=0.05)
    assert np.std(shares) < 0.1 / 4
