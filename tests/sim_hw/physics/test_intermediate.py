"""The IF receiver against mixing in the time domain, one scatterer and sample at a time."""

from dataclasses import replace

import numpy as np
import pytest

from sim_hw._signals import AMPLIFIER_GATE, RECEIVER_GATE

from .rig import (
    IF,
    IF_HZ,
    PULSE,
    RAMP,
    C,
    after_trigger_s,
    dwell_at,
    mismatch,
    pulse_dwell,
    quiet,
    received,
    turning_cloud,
)


def at_if(dwell, echo):
    return (echo * np.exp(2j * np.pi * IF_HZ * after_trigger_s(dwell))).real


@pytest.mark.parametrize("count", [1, 60])
def test_pulse(count):
    scene, points = turning_cloud(count, 3000)
    dwell = pulse_dwell()
    expected = at_if(dwell, sum(received(PULSE, dwell, *point) for point in points))
    got = quiet(scene, **IF).volts(dwell)[..., 0]
    inside = abs(after_trigger_s(dwell) - 25e-6) < 4.5e-6  # the formula's edges are too sharp
    assert mismatch(got[inside], expected[inside]) < 5e-3
    assert mismatch(got, expected) < 0.05


@pytest.mark.parametrize("range_m", [2000, 4200, 3000 + C * PULSE.period_s / 2])
def test_pulse_cut_by_the_record_or_a_period_late(range_m):
    dwell = pulse_dwell()
    world = quiet({"shape": "point", "range_m": range_m}, **IF)
    expected = at_if(dwell, received(PULSE, dwell, lambda t: range_m + 0 * t))
    assert mismatch(world.volts(dwell)[..., 0], expected) < 0.05


def test_ramp_through_the_if_receiver():
    dwell = dwell_at(RAMP, 250e6, 300e-6, 310e-6, channels=(1,))
    world = quiet({"shape": "point", "speed_m_s": 20}, **IF)
    expected = at_if(dwell, received(RAMP, dwell, lambda t: 1000 + 20 * t))
    assert mismatch(world.volts(dwell)[..., 0], expected) < 0.01


@pytest.mark.parametrize(
    ("gate", "shut_s"), [(AMPLIFIER_GATE, (5e-6, 1e-4)), (RECEIVER_GATE, (25e-6, 1e-4))]
)
def test_gates(gate, shut_s):
    dwell, world = pulse_dwell(), quiet({"shape": "point", "range_m": 2998}, **IF)
    whole = world.volts(dwell)[..., 0]
    markers = dwell.baseband.markers.copy()
    markers[gate, slice(*(round(time_s * PULSE.rate_hz) for time_s in shut_s))] = False
    half = world.volts(replace(dwell, baseband=replace(dwell.baseband, markers=markers)))[..., 0]
    before, after = after_trigger_s(dwell) < 24.8e-6, after_trigger_s(dwell) > 25.2e-6
    assert mismatch(half[before], whole[before]) < 0.01
    assert half[after].std() < 0.01 * whole[after].std()
