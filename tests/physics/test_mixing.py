"""Both receivers against mixing in the time domain, one scatterer and one sample at a time."""

from dataclasses import replace

import numpy as np
import pytest

from sim_hw._signals import AMPLIFIER_GATE, RECEIVER_GATE

from .rig import (
    CARRIER_HZ,
    PULSE,
    RAMP,
    STEPS,
    C,
    Sweep,
    after_trigger_s,
    iq,
    look_at,
    mismatch,
    mixed,
    pulse_look,
    quiet,
    ramp_look,
    received,
)

IF_HZ = 62.5e6
IF = {"wiring": "if", "intermediate_hz": IF_HZ}


def turning_cloud(count, range_m):
    """A scene, and for each of its points the range in time and the root of the cross-section."""
    random = np.random.default_rng(count)
    rows = random.uniform([-30, -30, -10, -180], [30, 30, 10, 180], (count, 4))
    scene = {
        "range_m": range_m,
        "speed_m_s": 80,
        "acceleration_m_s2": -30,
        "yaw": {"rate_rad_s": 0.1, "acceleration_rad_s2": 0.5},
        "points": [
            dict(zip(("x_m", "y_m", "rcs_dbsm", "phase_deg"), r, strict=True)) for r in rows
        ],
    }

    def track(x, y):
        turned = lambda t: (x + 1j * y) * np.exp(-1j * (0.1 * t + 0.25 * t**2))  # noqa: E731
        return lambda t: abs(turned(t) + 1j * (range_m + 80 * t - 15 * t**2))

    return scene, [
        (track(x, y), 10 ** (rcs / 20) * np.exp(1j * np.radians(phase)))
        for x, y, rcs, phase in rows
    ]


def at_if(look, echo):
    return (echo * np.exp(2j * np.pi * IF_HZ * after_trigger_s(look))).real


@pytest.mark.parametrize("count", [1, 5, 60])
def test_ramp(count):
    scene, points = turning_cloud(count, 1000)
    look = ramp_look()
    expected = sum(mixed(RAMP, look, *point) for point in points)
    assert mismatch(iq(quiet(scene), look), expected) < 3e-3


@pytest.mark.parametrize("count", [3, 60])
def test_steps(count):
    scene, points = turning_cloud(count, 2000)
    look = look_at(STEPS, 0.7e6, 15e-6, 1.59e-3)
    settled = after_trigger_s(look) % 50e-6 > 14e-6
    expected = sum(mixed(STEPS, look, *point) for point in points)
    got = iq(quiet(scene), look)
    assert mismatch(got[settled], expected[settled]) < 5e-3
    assert not np.any(abs(got[abs(after_trigger_s(look) % 50e-6 - 6e-6) < 5e-6]) > 1e-9)


@pytest.mark.parametrize("count", [1, 60])
def test_pulse(count):
    scene, points = turning_cloud(count, 3000)
    look = pulse_look()
    expected = at_if(look, sum(received(PULSE, look, *point) for point in points))
    got = quiet(scene, **IF).volts(look)[..., 0]
    inside = abs(after_trigger_s(look) - 25e-6) < 4.5e-6  # the formula's edges are too sharp
    assert mismatch(got[inside], expected[inside]) < 5e-3
    assert mismatch(got, expected) < 0.05


@pytest.mark.parametrize("range_m", [2000, 4200, 3000 + C * PULSE.period_s / 2])
def test_pulse_cut_by_the_record_or_a_period_late(range_m):
    look = pulse_look()
    world = quiet({"shape": "point", "range_m": range_m}, **IF)
    expected = at_if(look, received(PULSE, look, lambda t: range_m + 0 * t))
    assert mismatch(world.volts(look)[..., 0], expected) < 0.05


def test_ramp_through_the_if_receiver():
    look = look_at(RAMP, 250e6, 300e-6, 310e-6, channels=(1,))
    world = quiet({"shape": "point", "speed_m_s": 20}, **IF)
    expected = at_if(look, received(RAMP, look, lambda t: 1000 + 20 * t))
    assert mismatch(world.volts(look)[..., 0], expected) < 0.01


def test_vibration_within_a_ramp():
    look = ramp_look()
    world = quiet({"shape": "point", "vibration_m": 0.005, "vibration_hz": 900})
    expected = mixed(RAMP, look, lambda t: 1000 + 0.005 * np.sin(2 * np.pi * 900 * t))
    assert mismatch(iq(world, look), expected) < 5e-3


def test_the_slope_is_read_off_the_samples():
    falling = Sweep(((0.8e-3, 30e6, -30e6), (0.2e-3, -30e6, 30e6)), 1e-3)
    scene, points = turning_cloud(5, 1000)
    world = quiet(scene)
    world.volts(ramp_look())
    look = look_at(falling, 2.5e6, 10e-6, 0.79e-3)
    assert mismatch(iq(world, look), sum(mixed(falling, look, *p) for p in points)) < 3e-3


@pytest.mark.parametrize(("look", "wiring"), [(ramp_look(), {}), (pulse_look(), IF)])
def test_a_trigger_edge_within_the_period(look, wiring):
    world = quiet({"shape": "point", "range_m": 3000 if wiring else 1000}, **wiring)
    late = replace(look.baseband, iq=np.roll(look.baseband.iq, 4800))
    moved = replace(look, baseband=late, trigger_sample=look.trigger_sample + 4800)
    assert mismatch(world.volts(moved), world.volts(look)) < 1e-3


@pytest.mark.parametrize(("look", "wiring"), [(ramp_look(), {}), (pulse_look(), IF)])
def test_scrambled_samples_give_no_echo_in_its_place(look, wiring):
    world = quiet({"shape": "point", "range_m": 3000 if wiring else 1000}, **wiring)
    codes = np.round(look.baseband.iq.view(np.float32) * 8191).astype(np.int16) << 2
    swapped = (codes.byteswap() / 32768).astype(np.float32).view(np.complex64)
    right = world.volts(look)
    wrong = world.volts(replace(look, baseband=replace(look.baseband, iq=swapped)))
    assert abs(np.vdot(right, wrong)) < 0.05 * np.vdot(right, right)


def test_a_bare_carrier_gives_only_doppler():
    look = ramp_look()
    look = replace(look, carrier=replace(look.carrier, modulated=False))
    beat = iq(quiet({"shape": "point", "speed_m_s": 30}), look)
    turns = np.angle(beat[:, 1:] * beat[:, :-1].conj()).mean() / (2 * np.pi)
    assert turns * look.sample_rate_hz == pytest.approx(2 * 30 * CARRIER_HZ / C, rel=1e-3)


def test_a_beat_beyond_half_the_sample_rate_is_filtered_out():
    near, far = ({"y_m": y_m} for y_m in (0, 900))  # 0.74 and 1.41 MHz
    both = iq(quiet({"points": [near, far]}), ramp_look())
    assert mismatch(both, mixed(RAMP, ramp_look(), lambda t: 1000 + 0 * t)) < 0.02


@pytest.mark.parametrize(
    ("gate", "shut_s"), [(AMPLIFIER_GATE, (5e-6, 1e-4)), (RECEIVER_GATE, (25e-6, 1e-4))]
)
def test_gates(gate, shut_s):
    look, world = pulse_look(), quiet({"shape": "point", "range_m": 2998}, **IF)
    whole = world.volts(look)[..., 0]
    markers = look.baseband.markers.copy()
    markers[gate, slice(*(round(time_s * PULSE.rate_hz) for time_s in shut_s))] = False
    half = world.volts(replace(look, baseband=replace(look.baseband, markers=markers)))[..., 0]
    before, after = after_trigger_s(look) < 24.8e-6, after_trigger_s(look) > 25.2e-6
    assert mismatch(half[before], whole[before]) < 0.01
    assert half[after].std() < 0.01 * whole[after].std()
