"""Levels, noise, and each of the radar's flaws."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from sim_hw import Scene, Simulation
from sim_hw._physics import World

from .rig import (
    CARRIER_HZ,
    PULSE,
    RAMP,
    SENT_V,
    C,
    after_trigger_s,
    iq,
    mismatch,
    mixed,
    pulse_look,
    quiet,
    ramp_look,
    slow_look,
)

POINT = {"shape": "point"}
IF = {"wiring": "if", "intermediate_hz": 62.5e6}


def dbm(peak_v):
    return 10 * np.log10(np.mean(abs(peak_v) ** 2) / 2 / 50 / 1e-3)


def flawed_over_clean(look, scene=POINT, **flaws):
    return iq(quiet(scene, impairments=flaws), look) / iq(quiet(scene), look)


def test_the_link_budget():
    gains = {"amplifier_gain_db": 20, "antenna_gain_db": 30, "receiver_gain_db": 50}
    look = slow_look([0])
    look = replace(
        look,
        carrier=replace(look.carrier, power_dbm=-7),
        baseband=replace(look.baseband, amplitude_v=0.5),
    )
    world = quiet({"shape": "point", "range_m": 2000, "rcs_dbsm": 13}, **gains)
    # Half the drive, a wavelength of 3 cm, (4 pi)^3 and the range to the fourth.
    expected = -7 + 20 + 2 * 30 + 13 + 50 - 6.02 - 30.46 - 32.98 - 132.04
    assert dbm(iq(world, look)) == pytest.approx(expected, abs=0.02)


def test_with_rf_off_there_is_only_thermal_noise():
    look = ramp_look(segments=10)
    look = replace(look, carrier=replace(look.carrier, rf_on=False))
    noise = iq(World(Simulation(scene={"shape": "ship"}, impairments={"leakage_db": -30})), look)
    assert dbm(noise) == pytest.approx(-173.98 + 5 + 70 + 10 * np.log10(2.5e6), abs=0.1)
    assert abs(np.corrcoef(noise.real.ravel(), noise.imag.ravel())[0, 1]) < 0.03


def test_the_if_receiver_has_noise_up_to_half_the_sample_rate():
    volts = World(Simulation(**IF)).volts(pulse_look(segments=10))
    assert (volts.shape, volts.dtype) == ((10, pulse_look().samples, 1), np.float32)
    assert dbm(volts * 2**0.5) == pytest.approx(-173.98 + 5 + 70 + 10 * np.log10(125e6), abs=0.1)


def test_noise_follows_its_key_and_the_seed():
    first = World(Simulation()).volts(ramp_look())
    assert np.array_equal(World(Simulation()).volts(ramp_look(channels=(2,))), first[..., 1:])
    assert mismatch(World(Simulation()).volts(ramp_look(noise_key=(2,))), first) > 1
    assert mismatch(World(Simulation(seed=1)).volts(ramp_look()), first) > 1


def test_an_unwired_channel_has_no_echo():
    volts = quiet(POINT).volts(ramp_look(channels=(3, 1)))
    assert volts[..., 0].std() < 1e-6 * volts[..., 1].std()


def test_cables_delay_the_echo_but_do_not_weaken_it():
    world = quiet(POINT, impairments={"delay_s": 200 / C, "gain_db": -6})
    expected = mixed(RAMP, ramp_look(), lambda t: 1100 + 0 * t) * 1.1**2 * 10**-0.3
    assert mismatch(iq(world, ramp_look()), expected) < 2e-3


def test_ripple_has_its_depth_and_period():
    ratio = flawed_over_clean(ramp_look(), ripple_db=1.5, ripple_deg=10, ripple_period_hz=20e6)[0]
    gain_db = 20 * np.log10(abs(ratio))
    assert np.ptp(gain_db) == pytest.approx(3, rel=0.01)
    assert np.ptp(np.angle(ratio, deg=True)) == pytest.approx(20, rel=0.01)
    assert abs(np.fft.rfft(gain_db)).argmax() == 5


def test_both_receivers_see_the_same_ripple():
    flaws = {"ripple_db": 2, "ripple_deg": 20, "ripple_period_hz": 30e6}
    scene, look = POINT | {"range_m": 3000}, pulse_look()
    flawed, clean = (
        np.fft.rfft(quiet(scene, impairments=some, **IF).volts(look)[0, :, 0])
        for some in (flaws, {})
    )
    baseband_hz = np.fft.rfftfreq(look.samples, 1 / look.sample_rate_hz) - 62.5e6
    band = abs(baseband_hz) < 35e6
    sent_hz = RAMP.frequency_hz(after_trigger_s(ramp_look())[0] - 2000 / C)
    by_ramp = np.interp(baseband_hz[band], sent_hz, flawed_over_clean(ramp_look(), **flaws)[0])
    assert mismatch(flawed[band] / clean[band], by_ramp.conj()) < 0.01


def test_leakage_and_the_room_stay_when_the_scene_is_swapped():
    flaws, look = {"leakage_db": -80, "room_dbsm": -20}, ramp_look()
    ball = {"shape": "sphere", "size_m": 0.3, "range_m": 5}
    world = quiet({"shape": "ship"}, impairments=flaws)
    world.set_scene(Scene())
    empty = iq(world, look)
    world.set_scene(Scene(**ball))
    assert mismatch(iq(world, look) - empty, iq(quiet(ball), look)) < 1e-4
    assert mismatch(iq(world, look), iq(quiet(ball), look)) > 0.1


def test_leakage_is_a_share_of_what_is_sent():
    beat = iq(quiet(impairments={"leakage_db": -110, "leakage_m": 0.75}), ramp_look())
    assert abs(beat) == pytest.approx(SENT_V * 10**-5.5, rel=1e-3)
    swept_turns = np.ptp(np.unwrap(np.angle(beat[0]))) / (2 * np.pi)
    assert swept_turns == pytest.approx(100e6 * 0.889 / 0.9 * 1.5 / C, rel=0.01)


def test_iq_imbalance_makes_a_mirror_image():
    world = quiet(POINT, impairments={"iq_gain_db": 1, "iq_phase_deg": 5})
    clean, flawed = iq(quiet(POINT), ramp_look()), iq(world, ramp_look())
    gain, cosine = 10 ** (1 / 20), np.cos(np.radians(5))
    rejection = (1 - 2 * gain * cosine + gain**2) / (1 + 2 * gain * cosine + gain**2)
    measured = abs(np.vdot(clean.conj(), flawed) / np.vdot(clean, flawed)) ** 2
    assert measured == pytest.approx(rejection, rel=0.02)


@pytest.mark.parametrize("range_m", [100, 1000])
def test_a_bowed_sweep_adds_a_phase_that_grows_with_range(range_m):
    look, delay_s = ramp_look(), 2 * range_m / C
    ratio = flawed_over_clean(look, POINT | {"range_m": range_m}, nonlinearity_hz=50e3)
    across = (after_trigger_s(look) - delay_s / 2) / 0.9e-3
    expected = np.exp(2j * np.pi * delay_s * 50e3 * 4 * across * (1 - across))
    assert mismatch(ratio, expected) < 2e-3


def test_a_bowed_pulse_gathers_the_integral_of_its_error():
    look, scene = pulse_look(), POINT | {"range_m": 3000}
    flawed, clean = (
        signal.hilbert(quiet(scene, impairments=flaws, **IF).volts(look)[0, :, 0])
        for flaws in ({"nonlinearity_hz": 60e3}, {})
    )
    pulse_s = PULSE.legs[0][0]
    across = (after_trigger_s(look)[0] - 6000 / C) / pulse_s
    turns = 60e3 * pulse_s * (2 * across**2 - 4 * across**3 / 3)
    inside = abs(across - 0.5) < 0.45
    assert mismatch((flawed / clean)[inside], np.exp(2j * np.pi * turns[inside])) < 0.01


def test_drift_grows_with_the_bench_clock():
    look = slow_look([0], bench_time_s=1800.0)
    ratio = flawed_over_clean(look, drift_db_per_h=2, drift_deg_per_h=40)
    assert ratio == pytest.approx(10 ** (1 / 20) * np.exp(-1j * np.radians(20)), rel=1e-4)


def test_an_unlocked_generator_shifts_the_doppler_of_the_if_receiver():
    look = pulse_look(delay_s=np.full(3, 19e-6), trigger_s=np.arange(3) * 2e-4)
    look = replace(look, carrier=replace(look.carrier, locked=False))
    echo = signal.hilbert(quiet(POINT | {"range_m": 3000}, **IF).volts(look)[..., 0])
    doppler_hz = np.angle(np.vdot(echo[0], echo[1])) / (2 * np.pi * 2e-4)
    assert doppler_hz == pytest.approx(1e-7 * CARRIER_HZ, rel=0.01)
