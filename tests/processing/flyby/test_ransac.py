import numpy as np
import pytest

from processing.flyby._ransac import ransac

from ..passes import (
    TIMES_S,
)


def test_ransac_counts_its_inliers_and_refuses_too_few_values():
    values = 2 * TIMES_S + 50 * (np.arange(1100) % 4 == 0)
    line, share = ransac(TIMES_S, values, degree=1, tolerance=1)
    assert (line(1.0), share) == pytest.approx((2, 0.75))
    with pytest.raises(ValueError, match="needs 4 values, not 3"):
        ransac(TIMES_S[:3], values[:3], degree=3, tolerance=1)
