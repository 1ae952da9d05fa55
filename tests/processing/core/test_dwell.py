from dataclasses import replace

import numpy as np
import pytest

from processing import focus
from processing._core import pixel_counts

from ..rotating import observe, radar, scatter, turning


@pytest.fixture(scope="module")
def target():
    points, history = scatter(16, 9, 1), radar(bandwidth_hz=1e9)
    return observe(history, turning(lambda t: 0.18 * t, 4001.0), points, snr_db=5), points


def test_a_gap_too_long_for_memory_is_refused(target):
    times_s = target[0].times_s + 1e6 * (np.arange(192) > 100)
    with pytest.raises(ValueError, match="select a stretch without the gaps"):
        focus(replace(target[0], times_s=times_s))


def test_an_image_may_take_up_to_a_gigabyte():
    assert pixel_counts(5000, 5000, 2) == (10_000, 10_000)  # 0.8 GB of complex64
    with pytest.raises(ValueError, match="use at most 1,"):
        pixel_counts(7000, 7000, 2)  # 1.6 GB
