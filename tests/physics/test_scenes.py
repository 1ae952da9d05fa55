"""Where scatterers are and how strong, against geometry worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from sim_hw import Scene, Simulation
from sim_hw._physics._bodies import bodies

from .rig import CARRIER_HZ, RAMP, C, iq, mismatch, mixed, quiet, ramp_look, slow_look


def ranges_m(scene, times_s, seed=0, **changes):
    """[time, scatterer] of the first body."""
    body = bodies(Simulation(seed=seed), Scene(**scene))[0]
    return body.ranges_m(slow_look(times_s, **changes), np.zeros((len(times_s), 1)))[:, 0]


def test_a_flyby_follows_a_hyperbola():
    scene = {"shape": "point", "range_m": 3380, "elevation_deg": 40, "course_deg": 90}
    times_s = np.linspace(0, 8.61, 30)
    got = ranges_m(scene | {"speed_m_s": 98, "epoch_s": 4.3}, times_s)[:, 0]
    assert got == pytest.approx(np.hypot(3380, 98 * (times_s - 3380 / C - 4.3)), abs=1e-5)


def test_attitude_is_yaw_then_pitch_then_roll():
    scene = {
        "points": [{"x_m": 3, "y_m": 20, "z_m": 7}],
        "range_m": 50,
        "elevation_deg": 30,
        "course_deg": 10,
        "yaw": {"angle_deg": 25},
        "pitch": {"angle_deg": 15},
        "roll": {"angle_deg": -40},
    }
    turned = Rotation.from_euler("ZXY", [-35, 15, -40], degrees=True).apply([3, 20, 7])
    expected = np.linalg.norm(turned + np.array([0, 25 * 3**0.5, 25]))
    assert ranges_m(scene, [0])[0, 0] == pytest.approx(expected)


def test_a_mast_swings_towards_the_radar_as_the_bow_rises():
    scene = {"points": [{"z_m": 10}], "range_m": 1e5, "pitch": {"swing_deg": 3, "period_s": 6}}
    lean_m = 10 * np.sin(np.radians(3))
    got = ranges_m(scene, [0, 1.5, 3, 4.5])[:, 0] - 1e5
    assert got == pytest.approx([0, -lean_m, 0, lean_m], abs=2e-3)


@pytest.mark.parametrize("angle_deg", [0, 30, 200, -75])
def test_the_whole_scene_turns_with_the_turntable(angle_deg):
    scene = {
        "range_m": 5,
        "points": [{"x_m": 0.4, "y_m": -0.2}],
        "others": [{"shape": "point", "range_m": 5.5}],
    }
    look, turn = ramp_look(angle_deg=angle_deg), np.exp(-1j * np.radians(angle_deg))
    expected = sum(
        mixed(RAMP, look, lambda t, place=place: abs(5j + place * turn) + 0 * t)
        for place in (0.4 - 0.2j, 0.5j)
    )
    assert mismatch(iq(quiet(scene), look), expected) < 2e-3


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
        return np.sum(abs(body.strengths(np.zeros(1), np.ones((1, body.count)))) ** 2)

    assert power(shape=shape) == pytest.approx(power(shape="point", rcs_dbsm=rcs_dbsm))


def test_a_shape_can_be_scaled_thinned_and_added_to():
    scene = {"shape": "jet", "size_m": 2, "scatterers": 60, "points": [{"y_m": 5}]}
    extra, *drawn = ranges_m(scene, [0])[0]
    assert (extra, len(drawn), np.ptp(drawn)) == pytest.approx((1005, 60, 2), rel=0.05)


def test_jitter_is_new_for_each_pulse_and_repeats_on_a_second_reading():
    scene, times_s = {"shape": "point", "jitter_m": 0.1}, np.arange(1000) / 500
    steps_m = ranges_m(scene, times_s)[:, 0] - 1000
    assert steps_m.std() == pytest.approx(0.1, rel=0.1)
    assert abs(np.corrcoef(steps_m[1:], steps_m[:-1])[0, 1]) < 0.1
    assert ranges_m(scene, times_s[700:])[:, 0] - 1000 == pytest.approx(steps_m[700:])


def test_buffeting_has_its_size_and_band():
    scene = {"shape": "point", "buffeting_m": 0.2, "buffeting_hz": 1}
    sway_m = ranges_m(scene, np.arange(2000) / 10)[:, 0] - 1000
    power = abs(np.fft.rfft(sway_m * np.hanning(2000))) ** 2
    assert sway_m.std() == pytest.approx(0.2, rel=0.1)
    assert power[np.fft.rfftfreq(2000, 0.1) > 1.05].sum() < 1e-4 * power.sum()


def test_scintillation_spreads_the_level_and_keeps_the_mean_power():
    look = slow_look(np.arange(3000) / 50)
    steady = abs(iq(quiet({"shape": "point"}), slow_look([0]))[0, 0])
    gain = abs(iq(quiet({"shape": "point", "scintillation_db": 4}), look)[:, 0]) / steady
    assert np.std(20 * np.log10(gain)) == pytest.approx(4, rel=0.1)
    assert np.mean(gain**2) == pytest.approx(1, rel=0.1)


def test_the_sea_fills_its_extent_and_is_spiky():
    def cells(spikiness_db):
        sea = {"extent_m": 600, "rcs_dbsm": 10, "spikiness_db": spikiness_db}
        beat = iq(quiet({"range_m": 1000, "sea": sea}), look)
        return abs(np.fft.fft(beat, norm="forward")) ** 2

    look = ramp_look(segments=24, trigger_s=np.arange(24.0))
    range_m = np.fft.fftfreq(look.samples, 1 / look.sample_rate_hz) * C / 2 / (100e6 / 0.9e-3)
    point = np.mean(abs(iq(quiet({"shape": "point", "rcs_dbsm": 10}), look)) ** 2)
    wet = abs(range_m - 1000) < 300
    calm, rough = (cells(db) * (range_m / 1000) ** 4 for db in (0, 8))
    for power in (calm, rough):
        assert power[:, wet].sum(axis=1).mean() == pytest.approx(point, rel=0.25)
    assert calm[:, abs(range_m - 1000) > 320].mean() < 0.01 * calm[:, wet].mean()
    assert np.mean(rough[:, wet] ** 2) > 2 * np.mean(calm[:, wet] ** 2)


def test_the_sea_moves_at_its_speed():
    before, after = ranges_m({"sea": {"speed_m_s": 1.5}}, [3, 3.001])
    assert np.std(after - before) / 0.001 == pytest.approx(1.5, rel=0.1)


def test_a_receding_target_advances_the_beat_phase():
    beat = iq(quiet({"shape": "point", "speed_m_s": 2}), slow_look([0, 1e-3]))[:, 0]
    turns = np.angle(beat[1] / beat[0]) / (2 * np.pi)
    assert turns == pytest.approx(2 * 2e-3 * CARRIER_HZ / C, rel=1e-3)


def test_the_seed_chooses_the_scatterers():
    scene = {"shape": "airliner"}
    assert np.array_equal(ranges_m(scene, [0], seed=3), ranges_m(scene, [0], seed=3))
    assert not np.allclose(ranges_m(scene, [0], seed=3), ranges_m(scene, [0], seed=4))


def test_the_echo_does_not_depend_on_how_segments_are_grouped():
    scene = {"shape": "jet", "speed_m_s": 30, "jitter_m": 0.1, "scintillation_db": 3, "sea": {}}
    world, look = quiet(scene), ramp_look(segments=20)
    last = replace(
        look,
        trigger_s=look.trigger_s[13:],
        trigger_sample=look.trigger_sample[13:],
        delay_s=look.delay_s[13:],
    )
    assert mismatch(iq(world, last), iq(world, look)[13:]) < 1e-3
