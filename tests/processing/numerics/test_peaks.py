import numpy as np
import pytest

from processing._numerics import max_pool, parabolic_peak


def test_the_peak_of_a_parabola_is_exact_even_across_the_ends():
    values = np.roll(7 - (np.arange(9) - 4.3) ** 2, 4)
    assert parabolic_peak(values) == pytest.approx((8.3, 7))


def test_pooling_keeps_a_peak_of_one_sample():
    pooled, positions = max_pool(np.eye(100)[37], np.arange(100.0), 0, 10)
    assert (pooled.max(), positions[pooled.argmax()]) == (1, 34.5)
