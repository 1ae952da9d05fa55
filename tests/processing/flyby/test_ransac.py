import numpy as np
import pytest

from processing.flyby._ransac import ransac

from ..passes import TIMES_S


def test_ransac_counts_its_inliers_and_refuses_too_few_values():
    values = 2 * TIMES_S + 50 * (np.arange(1100) % 4 == 0)
    line, share = ransac(TIMES_S, values, degree=1, tolerance=1)
    assert (line(1.0), share) == pytest.approx((2, 0.75))
    with pytest.raises(ValueError, match="needs 4 values, not 3"):
        ransac(TIMES_S[:3], values[:3], degree=3, tolerance=1)


def test_a_wavy_curve_is_found_among_a_third_of_outliers():
    times_s, true = TIMES_S[::10], 50 * np.cos(2 * TIMES_S[::10])
    missed = 0
    for rng in map(np.random.default_rng, range(40)):
        values = true + (rng.permutation(110) < 40) * rng.uniform(20, 200, 110)
        missed += ransac(times_s, values, degree=8, tolerance=1)[1] < 70 / 110
    assert missed <= 1
