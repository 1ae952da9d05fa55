"""The echo follows from the samples that the AWG plays, and from the sweep's nonlinearity."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from .rig import (
    CARRIER_HZ,
    IF,
    POINT,
    PULSE,
    C,
    Sweep,
    after_trigger_s,
    dwell_at,
    impaired_over_clean,
    iq,
    mismatch,
    mixed,
    pulse_dwell,
    quiet,
    ramp_dwell,
    turning_cloud,
)


def test_the_slope_is_read_off_the_samples():
    falling = Sweep(((0.8e-3, 30e6, -30e6), (0.2e-3, -30e6, 30e6)), 1e-3)
    scene, points = turning_cloud(5, 1000)
    world = quiet(scene)
    world.volts(ramp_dwell())
    dwell = dwell_at(falling, 2.5e6, 10e-6, 0.79e-3)
    assert mismatch(iq(world, dwell), sum(mixed(falling, dwell, *p) for p in points)) < 3e-3


@pytest.mark.parametrize(("dwell", "wiring"), [(ramp_dwell(), {}), (pulse_dwell(), IF)])
def test_a_trigger_edge_within_the_period(dwell, wiring):
    world = quiet({"shape": "point", "range_m": 3000 if wiring else 1000}, **wiring)
    late = replace(dwell.baseband, iq=np.roll(dwell.baseband.iq, 4800))
    moved = replace(dwell, baseband=late, trigger_sample=dwell.trigger_sample + 4800)
    assert mismatch(world.volts(moved), world.volts(dwell)) < 1e-3


@pytest.mark.parametrize(("dwell", "wiring"), [(ramp_dwell(), {}), (pulse_dwell(), IF)])
def test_scrambled_samples_give_no_echo_in_its_place(dwell, wiring):
    world = quiet({"shape": "point", "range_m": 3000 if wiring else 1000}, **wiring)
    codes = np.round(dwell.baseband.iq.view(np.float32) * 8191).astype(np.int16) << 2
    swapped = (codes.byteswap() / 32768).astype(np.float32).view(np.complex64)
    right = world.volts(dwell)
    wrong = world.volts(replace(dwell, baseband=replace(dwell.baseband, iq=swapped)))
    assert abs(np.vdot(right, wrong)) < 0.05 * np.vdot(right, right)


def test_a_bare_carrier_gives_only_doppler():
    dwell = ramp_dwell()
    dwell = replace(dwell, carrier=replace(dwell.carrier, modulated=False))
    beat = iq(quiet({"shape": "point", "speed_m_s": 30}), dwell)
    turns = np.angle(beat[:, 1:] * beat[:, :-1].conj()).mean() / (2 * np.pi)
    assert turns * dwell.sample_rate_hz == pytest.approx(2 * 30 * CARRIER_HZ / C, rel=1e-3)


@pytest.mark.parametrize("range_m", [100, 1000])
def test_a_nonlinear_sweep_adds_a_phase_that_grows_with_range(range_m):
    dwell, delay_s = ramp_dwell(), 2 * range_m / C
    ratio = impaired_over_clean(dwell, POINT | {"range_m": range_m}, nonlinearity_hz=50e3)
    across = (after_trigger_s(dwell) - delay_s / 2) / 0.9e-3
    expected = np.exp(2j * np.pi * delay_s * 50e3 * 4 * across * (1 - across))
    assert mismatch(ratio, expected) < 2e-3


def test_a_nonlinear_pulse_gathers_the_integral_of_its_error():
    dwell, scene = pulse_dwell(), POINT | {"range_m": 3000}
    impaired, clean = (
        signal.hilbert(quiet(scene, impairments=impairments, **IF).volts(dwell)[0, :, 0])
        for impairments in ({"nonlinearity_hz": 60e3}, {})
    )
    pulse_s = PULSE.legs[0][0]
    across = (after_trigger_s(dwell)[0] - 6000 / C) / pulse_s
    turns = 60e3 * pulse_s * (2 * across**2 - 4 * across**3 / 3)
    inside = abs(across - 0.5) < 0.45
    assert mismatch((impaired / clean)[inside], np.exp(2j * np.pi * turns[inside])) < 0.01
