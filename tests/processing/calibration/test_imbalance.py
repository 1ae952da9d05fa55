import numpy as np
import pytest

from processing.calibration import (
    Imbalance,
    estimate_imbalance,
)

from .echoes import C, unbalanced


def test_an_imbalance_is_found_and_undone():
    mixed, echo, mirrored = unbalanced(8.0)
    found = estimate_imbalance(echo, mirrored)
    assert (found.gain_db, found.phase_rad) == pytest.approx((0.8, -0.07), abs=1e-3)
    assert np.abs(found.balanced(mixed)) == pytest.approx(1, abs=1e-3)
    assert Imbalance().balanced(mixed) == pytest.approx(mixed)


@pytest.mark.parametrize("cells", [0, 0.4, 2])
def test_an_echo_on_its_own_mirror_image_gives_no_imbalance(cells):
    assert estimate_imbalance(*unbalanced(C / 16e6 + 0.15 * cells)[1:]) is None
