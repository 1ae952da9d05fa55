import matplotlib as mpl
import numpy as np
import pytest

from radar_daq import Recipe, make_image, read_image

from ..scenes import STILL, mover, noise, record, target, times, words


def test_an_image_in_metres_is_drawn_to_scale_about_the_target(tmp_path, drawn):
    angle_rad = np.linspace(-0.02, 0.02, 256)
    path = record(tmp_path / "r.h5", target(0, angle_rad, 256), angle_rad=angle_rad)
    make_image(path, tmp_path / "i.h5")
    [axes] = [axes for axes in drawn[0].axes if axes.get_ylabel() == "Cross-range (m)"]
    metre = np.diff(axes.transData.transform([(1000, 0), (1001, 1)]), axis=0)[0]
    assert metre[0] == pytest.approx(metre[1], rel=1e-3)
    (near_m, far_m), (low_m, high_m) = axes.get_xlim(), axes.get_ylim()
    assert 980 < near_m < 996 and 1005 < far_m < 1020
    assert -15 < low_m < -4 and 4 < high_m < 15
    assert "-1.146 to 1.146 deg, 256 of them" in words(drawn[0])
    scanned = [axes.get_ylim() for axes in drawn[0].axes if axes.get_ylabel() == "Angle (deg)"]
    np.testing.assert_allclose(scanned, [(-1.15, 1.15)] * 2, atol=0.01)
    assert read_image(tmp_path / "i.h5").profiles_after.angle_deg == pytest.approx(
        np.degrees(angle_rad)
    )
    assert "SIMULATED" not in words(drawn[0])
    assert "No target found" not in words(drawn[0])


def test_noise_is_called_noise(tmp_path, drawn):
    events = []
    path = record(tmp_path / "r.h5", noise((32, 32), 1, seed=5), simulated=True)
    make_image(path, tmp_path / "i.h5", listener=events.append)
    assert not read_image(tmp_path / "i.h5").target_found
    assert {"No target found", "SIMULATED"} <= set(words(drawn[0]).splitlines())
    assert "No target found" in events[-1]["message"]


def test_the_users_text_stays_text_whatever_their_matplotlib_settings(tmp_path, drawn):
    path = record(tmp_path / "$a^$.h5", mover(), notes="$\\frac{$ 雷达\x1b" + " long" * 999)
    with mpl.rc_context({"text.usetex": True}):
        make_image(path, tmp_path / "i.h5", Recipe(**STILL))
    assert "$a^$.h5" in words(drawn[0])
    assert "$\\frac{$ \\u96f7\\u8fbe\\x1b long" in words(drawn[0])


def test_a_gap_in_time_shows_as_a_gap(tmp_path):
    time_s = times(64) + 0.1 * (np.arange(64) >= 40)
    path = record(tmp_path / "r.h5", mover(), time_s=time_s)
    profiles = make_image(path, tmp_path / "i.h5", Recipe(**STILL)).profiles_before
    blank_s = profiles.time_s[np.isnan(profiles.power_db).all(axis=1)]
    assert blank_s[[0, -1]] == pytest.approx([0.2, 0.295])


def test_a_single_pulse_still_makes_a_picture(tmp_path):
    made = make_image(record(tmp_path / "r.h5", mover(1)), tmp_path / "i.h5")
    assert made.span.pulses == 1
    assert (tmp_path / "i.png").stat().st_size > 10_000
