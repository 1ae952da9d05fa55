"""The delay and the ripple of the cables and filters, and a gate that jumps."""

import numpy as np
import pytest

from sim_hw import Scene, Simulation
from sim_hw._physics._bodies import bodies
from sim_hw._physics._path import Path
from sim_hw._settings import Impairments

from .rig import (
    IF,
    POINT,
    RAMP,
    C,
    after_trigger_s,
    impaired_over_clean,
    iq,
    mismatch,
    mixed,
    pulse_dwell,
    quiet,
    ramp_dwell,
    slow_dwell,
)


def test_cables_delay_the_echo_but_do_not_weaken_it():
    world = quiet(POINT, impairments={"delay_s": 200 / C, "gain_db": -6})
    expected = mixed(RAMP, ramp_dwell(), lambda t: 1100 + 0 * t) * 1.1**2 * 10**-0.3
    assert mismatch(iq(world, ramp_dwell()), expected) < 2e-3


def test_ripple_has_its_depth_and_period():
    ratio = impaired_over_clean(ramp_dwell(), ripple_db=1.5, ripple_deg=10, ripple_period_hz=20e6)[
        0
    ]
    gain_db = 20 * np.log10(abs(ratio))
    assert np.ptp(gain_db) == pytest.approx(3, rel=0.01)
    assert np.ptp(np.angle(ratio, deg=True)) == pytest.approx(20, rel=0.01)
    assert abs(np.fft.rfft(gain_db)).argmax() == 5


def test_both_receivers_see_the_same_ripple():
    impairments = {"ripple_db": 2, "ripple_deg": 20, "ripple_period_hz": 30e6}
    scene, dwell = POINT | {"range_m": 3000}, pulse_dwell()
    impaired, clean = (
        np.fft.rfft(quiet(scene, impairments=some, **IF).volts(dwell)[0, :, 0])
        for some in (impairments, {})
    )
    baseband_hz = np.fft.rfftfreq(dwell.samples, 1 / dwell.sample_rate_hz) - 62.5e6
    band = abs(baseband_hz) < 35e6
    sent_hz = RAMP.frequency_hz(after_trigger_s(ramp_dwell())[0] - 2000 / C)
    by_ramp = np.interp(
        baseband_hz[band], sent_hz, impaired_over_clean(ramp_dwell(), **impairments)[0]
    )
    assert mismatch(impaired[band] / clean[band], by_ramp.conj()) < 0.01


def test_a_jumping_gate_moves_every_echo_by_whole_steps_that_last():
    errors = Impairments(gate_jump_m=1.5, gate_hold_s=0.02)
    scene = Scene(shape="point", others=[{"shape": "point", "range_m": 1100}])
    dwell = slow_dwell(np.arange(4000) * 1e-3)
    first_m, second_m = (
        Path(body, errors, 0).echoes(dwell, dwell.delay_s, 1e-6).delays_s[:, 0] * C / 2
        for body in bodies(Simulation(), scene)
    )
    assert second_m - first_m == pytest.approx(100)
    assert np.unique(np.round((first_m - 1000) / 1.5, 6)).tolist() == [-2, -1, 0, 1, 2]
    # Of the 200 draws, one in five repeats the last.
    assert np.count_nonzero(abs(np.diff(first_m)) > 1) == pytest.approx(160, abs=18)


def test_the_beat_under_a_jumping_gate_is_that_of_the_shifted_range():
    dwell = ramp_dwell(segments=6)
    got = iq(quiet(POINT, impairments={"gate_jump_m": 3, "gate_hold_s": 0.005}), dwell)
    shifts = [
        mixed(RAMP, dwell, lambda t, n=n: 1000 + 3 * n + 0 * t, (1 + 0.003 * n) ** 2)
        for n in range(-2, 3)
    ]
    errors = np.array([[mismatch(got[row], each[row]) for each in shifts] for row in range(6)])
    assert errors.min(axis=1).max() < 0.01
    assert len(set(errors.argmin(axis=1))) > 1
