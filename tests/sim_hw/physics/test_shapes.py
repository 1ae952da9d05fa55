"""The size and cross-section of the named shapes."""

import numpy as np
import pytest

from sim_hw import Scene, Simulation
from sim_hw._physics._bodies import bodies

from .rig import ranges_m


@pytest.mark.parametrize(
    ("shape", "length_m", "width_m", "count", "rcs_dbsm"),
    [
        ("ship", 60, 8.4, 2000, 25),
        ("airliner", 70, 64, 400, 20),
        ("light-aircraft", 11.5, 15.9, 150, 5),
        ("jet", 18, 13.3, 100, 8),
    ],
)
def test_shapes_have_their_size_and_cross_section(shape, length_m, width_m, count, rcs_dbsm):
    scene = {"shape": shape, "range_m": 1e6}
    end_on, side_on = (ranges_m(scene, [0], angle_deg=angle_deg)[0] for angle_deg in (0, 90))
    assert len(end_on) == count
    assert (np.ptp(end_on), np.ptp(side_on)) == pytest.approx((length_m, width_m), rel=0.05)

    def power(**scene):
        body = bodies(Simulation(), Scene(**scene))[0]
        return np.sum(abs(body.amplitudes(np.zeros(1), np.ones((1, body.count)))) ** 2)

    assert power(shape=shape) == pytest.approx(power(shape="point", rcs_dbsm=rcs_dbsm))


def test_a_shape_can_be_scaled_thinned_and_added_to():
    scene = {"shape": "jet", "size_m": 2, "scatterers": 60, "points": [{"y_m": 5}]}
    extra, *drawn = ranges_m(scene, [0])[0]
    assert (extra, len(drawn), np.ptp(drawn)) == pytest.approx((1005, 60, 2), rel=0.05)
