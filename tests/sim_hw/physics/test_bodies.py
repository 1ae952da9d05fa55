"""The levels and statistics of targets, propellers, clutter and antenna leakage."""

import numpy as np
import pytest
from scipy.special import jv

from sim_hw import Scene, Simulation
from sim_hw._physics._bodies import bodies

from .rig import (
    ANTENNA_GAIN,
    CARRIER_HZ,
    RAMP,
    SENT_V,
    C,
    iq,
    mismatch,
    mixed,
    quiet,
    ramp_dwell,
    ranges_m,
    slow_dwell,
)


def test_leakage_is_a_share_of_what_is_sent():
    beat = iq(quiet(impairments={"leakage_db": -110, "leakage_m": 0.75}), ramp_dwell())
    assert abs(beat) == pytest.approx(SENT_V * 10**-5.5, rel=1e-3)
    swept_turns = np.ptp(np.unwrap(np.angle(beat[0]))) / (2 * np.pi)
    assert swept_turns == pytest.approx(100e6 * 0.889 / 0.9 * 1.5 / C, rel=0.01)


def test_scintillation_spreads_the_level_and_keeps_the_mean_power():
    dwell = slow_dwell(np.arange(3000) / 50)
    steady = abs(iq(quiet({"shape": "point"}), slow_dwell([0]))[0, 0])
    gain = abs(iq(quiet({"shape": "point", "scintillation_db": 4}), dwell)[:, 0]) / steady
    assert np.std(20 * np.log10(gain)) == pytest.approx(4, rel=0.1)
    assert np.mean(gain**2) == pytest.approx(1, rel=0.1)


def test_the_sea_fills_its_extent_and_is_spiky():
    def cells(spikiness_db):
        sea = {"extent_m": 600, "rcs_dbsm": 10, "spikiness_db": spikiness_db}
        beat = iq(quiet({"range_m": 1000, "sea": sea}), dwell)
        return abs(np.fft.fft(beat, norm="forward")) ** 2

    dwell = ramp_dwell(segments=24, trigger_s=np.arange(24.0))
    range_m = np.fft.fftfreq(dwell.samples, 1 / dwell.sample_rate_hz) * C / 2 / (100e6 / 0.9e-3)
    point = np.mean(abs(iq(quiet({"shape": "point", "rcs_dbsm": 10}), dwell)) ** 2)
    wet = abs(range_m - 1000) < 300
    calm, rough = (cells(db) * (range_m / 1000) ** 4 for db in (0, 8))
    for power in (calm, rough):
        assert power[:, wet].sum(axis=1).mean() == pytest.approx(point, rel=0.25)
    assert calm[:, abs(range_m - 1000) > 320].mean() < 0.01 * calm[:, wet].mean()
    assert np.mean(rough[:, wet] ** 2) > 2 * np.mean(calm[:, wet] ** 2)


def test_the_sea_moves_at_its_speed():
    before, after = ranges_m({"sea": {"speed_m_s": 1.5}}, [3, 3.001])
    assert np.std(after - before) / 0.001 == pytest.approx(1.5, rel=0.1)


def test_the_seed_chooses_the_scatterers():
    scene = {"shape": "airliner"}
    assert np.array_equal(ranges_m(scene, [0], seed=3), ranges_m(scene, [0], seed=3))
    assert not np.allclose(ranges_m(scene, [0], seed=3), ranges_m(scene, [0], seed=4))


@pytest.mark.parametrize(("axis", "elevation_deg"), [("y", 0), ("z", 60)])
def test_a_propeller_gives_bessel_lines_at_multiples_of_the_blade_rate(axis, elevation_deg):
    """Tips at r that sweep in range by r cos(tilt) give lines of J_n(4 pi r cos(tilt) / lambda)."""
    propeller = {"axis": axis, "blades": 3, "radius_m": 0.05, "rate_hz": 1 / 0.256, "scatterers": 1}
    place = {"elevation_deg": elevation_deg, "yaw": {"angle_deg": 30}}
    dwell = slow_dwell(np.arange(256) * 1e-3)
    spun = iq(quiet(place | {"propellers": [propeller | {"rcs_dbsm": 0}]}), dwell)[:, 0]
    lines = abs(np.fft.fft(spun / iq(quiet(place | {"shape": "point"}), dwell)[:, 0])) / 256
    orders = np.fft.fftfreq(256, 1 / 256)
    # Either way, half of the line of sight lies in the disc.
    expected = np.sqrt(3) * abs(jv(orders, 4 * np.pi * 0.05 * 0.5 * CARRIER_HZ / C))
    assert lines == pytest.approx(expected * (orders % 3 == 0), abs=0.005)


def test_a_propeller_goes_with_its_target_and_turns_during_a_ramp():
    propeller = {"x_m": 2, "y_m": 3, "blades": 1, "scatterers": 1, "rcs_dbsm": 0, "rate_hz": 40}
    scene = {"range_m": 500, "course_deg": 90, "speed_m_s": 50, "propellers": [propeller]}

    def range_m(t):  # flying to the right, it has starboard towards the radar
        tip = np.exp(2j * np.pi * 40 * t)
        return np.sqrt((50 * t + 3) ** 2 + (500 - 2 - tip.real) ** 2 + tip.imag**2)

    dwell = ramp_dwell()
    assert mismatch(iq(quiet(scene), dwell), mixed(RAMP, dwell, range_m)) < 0.01


def test_the_ground_is_a_line_at_zero_doppler_on_the_skirt_of_its_foliage():
    ground = {"rcs_dbsm": 10, "range_m": 900, "extent_m": 20, "foliage_share": 0.2}
    scene = Scene(ground=ground | {"speed_m_s": 0.3})
    [body], times_s = bodies(Simulation(), scene), np.arange(200) * 0.1
    ranges = body.ranges_m(slow_dwell(times_s), np.tile([0, 1e-4], (200, 1)))
    speeds_m_s = (ranges[:, 1] - ranges[:, 0]) / 1e-4
    power = abs(body.amplitudes(times_s, ranges[:, 0]) * ranges[:, 0] ** 2)[0] ** 2
    swaying = speeds_m_s.any(axis=0)
    assert power.sum() * (4 * np.pi) ** 3 / ANTENNA_GAIN**2 == pytest.approx(10)
    assert power[swaying].sum() / power.sum() == pytest.approx(0.2)
    assert np.ptp(ranges) == pytest.approx(20, abs=1)
    assert ranges.mean() == pytest.approx(900, abs=1)
    # A two-sided exponential law of rms s exceeds v with the probability exp(-sqrt(2) v / s).
    for speed_m_s in (0.1, 0.3, 0.6):
        faster = np.mean(abs(speeds_m_s[:, swaying]) > speed_m_s)
        assert faster == pytest.approx(np.exp(-np.sqrt(2) * speed_m_s / 0.3), rel=0.15)
