"""Levels, noise, and the impairments of the transmitter and the receiver."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from sim_hw import Scene, Simulation
from sim_hw._physics import World

from .rig import (
    CARRIER_HZ,
    IF,
    POINT,
    impaired_over_clean,
    iq,
    mismatch,
    pulse_dwell,
    quiet,
    ramp_dwell,
    slow_dwell,
)


def dbm(peak_v):
    return 10 * np.log10(np.mean(abs(peak_v) ** 2) / 2 / 50 / 1e-3)


def test_the_link_budget():
    gains = {"amplifier_gain_db": 20, "antenna_gain_db": 30, "receiver_gain_db": 50}
    dwell = slow_dwell([0])
    dwell = replace(
        dwell,
        carrier=replace(dwell.carrier, power_dbm=-7),
        baseband=replace(dwell.baseband, amplitude_v=0.5),
    )
    world = quiet({"shape": "point", "range_m": 2000, "rcs_dbsm": 13}, **gains)
    # Half the drive, a wavelength of 3 cm, (4 pi)^3 and the range to the fourth.
    expected = -7 + 20 + 2 * 30 + 13 + 50 - 6.02 - 30.46 - 32.98 - 132.04
    assert dbm(iq(world, dwell)) == pytest.approx(expected, abs=0.02)


def test_with_rf_off_there_is_only_thermal_noise():
    dwell = ramp_dwell(segments=10)
    dwell = replace(dwell, carrier=replace(dwell.carrier, rf_on=False))
    noise = iq(World(Simulation(scene={"shape": "ship"}, impairments={"leakage_db": -30})), dwell)
    assert dbm(noise) == pytest.approx(-173.98 + 5 + 70 + 10 * np.log10(2.5e6), abs=0.1)
    assert abs(np.corrcoef(noise.real.ravel(), noise.imag.ravel())[0, 1]) < 0.03


def test_the_if_receiver_has_noise_up_to_half_the_sample_rate():
    volts = World(Simulation(**IF)).volts(pulse_dwell(segments=10))
    assert (volts.shape, volts.dtype) == ((10, pulse_dwell().samples, 1), np.float32)
    assert dbm(volts * 2**0.5) == pytest.approx(-173.98 + 5 + 70 + 10 * np.log10(125e6), abs=0.1)


def test_noise_follows_its_key_and_the_seed():
    first = World(Simulation()).volts(ramp_dwell())
    assert np.array_equal(World(Simulation()).volts(ramp_dwell(channels=(2,))), first[..., 1:])
    assert mismatch(World(Simulation()).volts(ramp_dwell(noise_key=(2,))), first) > 1
    assert mismatch(World(Simulation(seed=1)).volts(ramp_dwell()), first) > 1


def test_an_unwired_channel_has_no_echo():
    volts = quiet(POINT).volts(ramp_dwell(channels=(3, 1)))
    assert volts[..., 0].std() < 1e-6 * volts[..., 1].std()


def test_leakage_and_the_room_stay_when_the_scene_is_swapped():
    impairments, dwell = {"leakage_db": -80, "room_dbsm": -20}, ramp_dwell()
    ball = {"shape": "sphere", "size_m": 0.3, "range_m": 5}
    world = quiet({"shape": "ship"}, impairments=impairments)
    world.set_scene(Scene())
    empty = iq(world, dwell)
    world.set_scene(Scene(**ball))
    assert mismatch(iq(world, dwell) - empty, iq(quiet(ball), dwell)) < 1e-4
    assert mismatch(iq(world, dwell), iq(quiet(ball), dwell)) > 0.1


def test_iq_imbalance_makes_a_mirror_image():
    world = quiet(POINT, impairments={"iq_gain_db": 1, "iq_phase_deg": 5})
    clean, impaired = iq(quiet(POINT), ramp_dwell()), iq(world, ramp_dwell())
    gain, cosine = 10 ** (1 / 20), np.cos(np.radians(5))
    rejection = (1 - 2 * gain * cosine + gain**2) / (1 + 2 * gain * cosine + gain**2)
    measured = abs(np.vdot(clean.conj(), impaired) / np.vdot(clean, impaired)) ** 2
    assert measured == pytest.approx(rejection, rel=0.02)


def test_drift_grows_with_the_bench_clock():
    dwell = slow_dwell([0], bench_time_s=1800.0)
    ratio = impaired_over_clean(dwell, drift_db_per_h=2, drift_deg_per_h=40)
    assert ratio == pytest.approx(10 ** (1 / 20) * np.exp(-1j * np.radians(20)), rel=1e-4)


def test_an_unlocked_generator_shifts_the_doppler_of_the_if_receiver():
    dwell = pulse_dwell(delay_s=np.full(3, 19e-6), trigger_s=np.arange(3) * 2e-4)
    dwell = replace(dwell, carrier=replace(dwell.carrier, locked=False))
    echo = signal.hilbert(quiet(POINT | {"range_m": 3000}, **IF).volts(dwell)[..., 0])
    doppler_hz = np.angle(np.vdot(echo[0], echo[1])) / (2 * np.pi * 2e-4)
    assert doppler_hz == pytest.approx(1e-7 * CARRIER_HZ, rel=0.01)


def test_the_echo_does_not_depend_on_how_segments_are_grouped():
    scene = {"shape": "jet", "speed_m_s": 30, "jitter_m": 0.1, "scintillation_db": 3, "sea": {}}
    world, dwell = quiet(scene), ramp_dwell(segments=20)
    last = replace(
        dwell,
        trigger_s=dwell.trigger_s[13:],
        trigger_sample=dwell.trigger_sample[13:],
        delay_s=dwell.delay_s[13:],
    )
    assert mismatch(iq(world, last), iq(world, dwell)[13:]) < 1e-3


@pytest.mark.parametrize("rms_deg", [40, 360])
def test_a_random_pulse_phase_leaves_the_coherent_part_of_a_normal_law(rms_deg):
    turned = impaired_over_clean(slow_dwell(np.arange(1000) * 1e-3), pulse_phase_deg=rms_deg)
    assert mismatch(turned, np.exp(1j * np.angle(turned[:, :1])) + 0 * turned) < 1e-4
    coherent = np.exp(-(np.radians(rms_deg) ** 2) / 2)
    assert turned[:, 0].mean() == pytest.approx(coherent, abs=0.07)
    assert np.mean(turned[1:, 0] * turned[:-1, 0].conj()) == pytest.approx(coherent**2, abs=0.07)
