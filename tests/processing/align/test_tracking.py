import numpy as np
import pytest

from processing import align

from ..translating import (
    scene,
    trawler,
)

CELL_M = 0.5


def share_astray(moving, motion):
    return np.mean(np.abs(moving.error_m(motion)) > CELL_M)


@pytest.mark.parametrize("seed", range(3))
def test_scintillation_defeats_peak_tracking(seed):
    moving = scene(seed, target=trawler)
    assert share_astray(moving, align.peak(moving.history)) > 0.2
    assert share_astray(moving, align.subinteger(moving.history)) < 0.05
