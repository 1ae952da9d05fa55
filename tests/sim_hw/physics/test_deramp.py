"""The deramp receiver against mixing in the time domain, one scatterer and sample at a time."""

import numpy as np
import pytest

from .rig import (
    CARRIER_HZ,
    RAMP,
    STEPS,
    C,
    after_trigger_s,
    dwell_at,
    iq,
    mismatch,
    mixed,
    quiet,
    ramp_dwell,
    slow_dwell,
    turning_cloud,
)


@pytest.mark.parametrize("count", [1, 5, 60])
def test_ramp(count):
    scene, points = turning_cloud(count, 1000)
    dwell = ramp_dwell()
    expected = sum(mixed(RAMP, dwell, *point) for point in points)
    assert mismatch(iq(quiet(scene), dwell), expected) < 3e-3


@pytest.mark.parametrize("count", [3, 60])
def test_steps(count):
    scene, points = turning_cloud(count, 2000)
    dwell = dwell_at(STEPS, 0.7e6, 15e-6, 1.59e-3)
    settled = after_trigger_s(dwell) % 50e-6 > 14e-6
    expected = sum(mixed(STEPS, dwell, *point) for point in points)
    got = iq(quiet(scene), dwell)
    assert mismatch(got[settled], expected[settled]) < 5e-3
    assert not np.any(abs(got[abs(after_trigger_s(dwell) % 50e-6 - 6e-6) < 5e-6]) > 1e-9)


def test_vibration_within_a_ramp():
    dwell = ramp_dwell()
    world = quiet({"shape": "point", "vibration_m": 0.005, "vibration_hz": 900})
    expected = mixed(RAMP, dwell, lambda t: 1000 + 0.005 * np.sin(2 * np.pi * 900 * t))
    assert mismatch(iq(world, dwell), expected) < 5e-3


def test_a_beat_beyond_half_the_sample_rate_is_filtered_out():
    near, far = ({"y_m": y_m} for y_m in (0, 900))  # 0.74 and 1.41 MHz
    both = iq(quiet({"points": [near, far]}), ramp_dwell())
    assert mismatch(both, mixed(RAMP, ramp_dwell(), lambda t: 1000 + 0 * t)) < 0.02


def test_a_receding_target_advances_the_beat_phase():
    beat = iq(quiet({"shape": "point", "speed_m_s": 2}), slow_dwell([0, 1e-3]))[:, 0]
    turns = np.angle(beat[1] / beat[0]) / (2 * np.pi)
    assert turns == pytest.approx(2 * 2e-3 * CARRIER_HZ / C, rel=1e-3)
