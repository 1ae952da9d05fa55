import numpy as np
import pytest

from processing._translation import Aperture, Sharpness, negentropy, squared_power

from ..translating import STEPPED, scene


@pytest.mark.parametrize("measure", [negentropy(), negentropy(0.5), squared_power])
@pytest.mark.parametrize(("column", "step"), [(0, 0.003), (1, 0.005), (2, 0.003)])
def test_the_gradient(measure, column, step):
    aperture = Aperture.of(scene(radar=STEPPED, path=(0,)).without(slice(20, 30)).history)
    sharpness = Sharpness(aperture, measure)
    track, change = aperture.still(), aperture.still()
    track[:, column] = np.random.default_rng(0).normal(0, 20 * step, aperture.pulses)
    change[:, column] = track[:, column] / 20
    ahead, behind = (sharpness.of(track + sign * change).sharpness for sign in (1, -1))
    slope = sharpness.with_gradient(track)[1]
    assert np.sum(slope * change) == pytest.approx((ahead - behind) / 2, rel=0.02)
