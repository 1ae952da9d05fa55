from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.text import Text

from radar_daq import Recipe, make_image, read_image
from radar_daq._plots import draw_picture

from ..released_files import IMAGE_1
from ..scenes import STILL, echo, mover, noise, record, target, times, words
from ..verdicts import REASONS, doubted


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


def test_every_reason_shows_once_and_whole_beside_long_notes(tmp_path, drawn):
    notes = tuple(f"Remark {number} is " + "long, " * 30 + "and ends." for number in range(5))
    draw_picture(doubted(replace(read_image(IMAGE_1), notes=notes)), tmp_path / "i.png")
    [figure] = drawn
    text = " ".join(words(figure).split())
    assert "DOUBTFUL" in text
    assert [text.count(each) for each in (*REASONS, *notes)] == [1] * 10
    boxes = [each.get_window_extent() for each in figure.texts if isinstance(each, Text)]
    boxes += [axes.get_tightbbox() for axes in figure.axes[:3]]
    for box in boxes:
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)
        assert box.count_overlaps(boxes) == 1


def test_an_image_without_a_verdict_is_given_none(tmp_path, drawn):
    draw_picture(read_image(IMAGE_1), tmp_path / "i.png")
    assert not {"FOCUSED", "DOUBTFUL"} & set(words(drawn[0]).split())


@pytest.mark.parametrize(("more", "shown"), [({}, "14.1"), ({"radial_speed_m_s": -14.3}, "14.3")])
def test_there_is_one_range_rate(tmp_path, drawn, more, shown):
    estimates = {"track_start_m": 1000.0, "track_speed_m_s": -14.1} | more
    draw_picture(replace(read_image(IMAGE_1), estimates=estimates), tmp_path / "i.png")
    speeds = {line for line in words(drawn[0]).splitlines() if line.endswith("m/s")}
    assert speeds == {f"-{shown} m/s", f"Approaching at {shown} m/s"}


def test_weak_echo_beyond_the_frame_is_named(tmp_path, drawn):
    samples = echo(np.full(64, -40.0), 256) + 0.05 * echo(np.full(64, 50.0), 256)
    recipe = Recipe(**STILL, near_m=940, far_m=1060)
    make_image(record(tmp_path / "r.h5", samples), tmp_path / "i.h5", recipe)
    assert "Echo of up to -26 dB lies outside this view" in words(drawn[0])


def test_the_image_is_shown_with_and_without_cleaning_on_the_same_scales(
    recording, tmp_path, drawn, all_troubled
):
    make_image(recording, tmp_path / "i.h5", changes={"target": 2})
    panels = {axes.get_title("left"): axes for axes in drawn[0].axes}
    cleaned = panels["Image of target 2 of 3, with cleaning"]
    uncleaned = panels["Without cleaning, on the same scales"]
    assert (uncleaned.get_xlim(), uncleaned.get_ylim()) == (cleaned.get_xlim(), cleaned.get_ylim())
    # Each is in dB from its own peak, and the uncleaned one's is 20 dB higher.
    limits_db = [axes.images[0].get_clim() for axes in (cleaned, uncleaned)]
    assert np.subtract(*limits_db) == pytest.approx([20, 20], abs=2)
    assert "990.0 m, +0.0 m/s, -20 dB" in words(drawn[0])
    assert min(text.get_window_extent().y0 for text in drawn[0].texts if text.get_text()) > 0
