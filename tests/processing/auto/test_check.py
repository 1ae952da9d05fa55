from dataclasses import replace
from typing import get_args

import numpy as np
import pytest

from processing import Former, entropy, focus

from ..rotating import UNTOUCHED, noise, radar

FORMERS = get_args(Former)


def test_before_and_after_compare_although_the_image_has_finer_pixels():
    angles_rad = 1.4 * np.arange(-96, 96) / 300
    history = replace(radar(cells=32), samples=noise((192, 32)), angles_rad=angles_rad)
    result = focus(history, former="polar")
    assert entropy(result.image.pixels) > result.before.entropy + 0.5
    assert result.after.entropy == pytest.approx(result.before.entropy, abs=0.2)


@pytest.mark.parametrize("former", FORMERS)
@pytest.mark.parametrize("level", [0, 1])
def test_noise_and_silence_are_no_target(former, level):
    history = replace(radar(cells=32, pulses=48), samples=level * noise((48, 32)))
    result = focus(history, former=former, **UNTOUCHED)
    assert not result.target_found
    assert result.notes == ("The data cannot be told from noise.",)
    assert result.image.cross_range_m is None
    assert np.isfinite(result.image.pixels).all()
