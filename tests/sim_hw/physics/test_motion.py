"""Where scatterers are, against closed-form geometry."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from .rig import RAMP, C, iq, mismatch, mixed, quiet, ramp_dwell, ranges_m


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
    dwell, turn = ramp_dwell(angle_deg=angle_deg), np.exp(-1j * np.radians(angle_deg))
    expected = sum(
        mixed(RAMP, dwell, lambda t, place=place: abs(5j + place * turn) + 0 * t)
        for place in (0.4 - 0.2j, 0.5j)
    )
    assert mismatch(iq(quiet(scene), dwell), expected) < 2e-3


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
