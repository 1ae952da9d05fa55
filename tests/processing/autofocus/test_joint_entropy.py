import numpy as np
import pytest

from processing import autofocus, compensate

from ..translating import faint_jet, point, scene


@pytest.mark.parametrize("order", [2, 3, 5])
def test_joint_entropy_finds_the_order(order):
    moving = scene(target=point, path=(6, 1.5, 4, -9, 60)[:order])
    assert autofocus.joint_entropy(moving.history).estimates["polynomial_order"] in (
        order,
        order + 1,
    )


@pytest.mark.parametrize("seed", range(2))
def test_two_steps_fail_at_low_snr_where_the_joint_correction_holds(seed):
    moving = faint_jet(seed, -14)
    two_steps = compensate(moving.history, align="profile-entropy", autofocus="phase-entropy")
    joint = compensate(moving.history, autofocus="joint-entropy")
    assert moving.excess(two_steps) > 1
    assert moving.excess(joint) < 0.1
    assert joint.estimates["polynomial_order"] == 4
    assert np.abs(moving.error_m(joint)).max() < 0.2
