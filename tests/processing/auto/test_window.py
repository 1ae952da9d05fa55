"""A target that enters or leaves a range window which does not wrap."""

import re
from dataclasses import replace

import numpy as np
import pytest

from processing import AutoOptions, crop_range, image_target, select_data
from processing._auto._window import pulses_in_window

from ..rotating import noise, observe, radar, scatter, turning


def crossing(speed_m_s, middle_m, pulses, snr_db=10):
    """Seen for 2 s through a window from 3950 to 4050 m."""
    wide = radar(bandwidth_hz=150e6, cells=600, prf_hz=pulses / 2, pulses=pulses)
    turn = turning(lambda t: 0.01 * t, middle_m, lambda t: speed_m_s * t)
    history = crop_range(observe(wide, turn, scatter(8, 14, 0)), 3950, 4050)
    return replace(
        history, samples=history.samples + noise(history.samples.shape) * 10 ** (-snr_db / 20)
    )


def said_s(result, word):
    return float(re.search(rf"{word} the range window ([\d.]+) s", " ".join(result.notes))[1])


@pytest.mark.parametrize("snr_db", [0, 60])
@pytest.mark.parametrize("pulses", [200, 700])
@pytest.mark.parametrize(("speed_m_s", "middle_m"), [(70, 4040), (-70, 3960)])
def test_the_speed_comes_from_the_pulses_that_hold_the_target(speed_m_s, middle_m, pulses, snr_db):
    result = image_target(crossing(speed_m_s, middle_m, pulses, snr_db))
    assert result.estimates["radial_speed_m_s"] == pytest.approx(speed_m_s, abs=0.5)
    assert said_s(result, "left") == pytest.approx(1 + 17 / 70, abs=0.12)
    assert "entered" not in " ".join(result.notes)


@pytest.mark.parametrize("snr_db", [-3, 10])
def test_it_may_enter_and_leave_even_at_a_blind_speed(snr_db):
    result = image_target(crossing(120, 4000, 400, snr_db))
    assert not result.selection.clutter_removed
    assert result.estimates["radial_speed_m_s"] == pytest.approx(120, abs=0.5)
    assert [said_s(result, "entered"), said_s(result, "left")] == pytest.approx(
        [0.52, 1.48], abs=0.1
    )


def test_a_blind_target_that_crosses_most_of_the_window_is_not_ground():
    assert not select_data(crossing(60, 4030, 400), AutoOptions()).clutter_removed


def test_an_echo_that_fades_within_the_window_has_not_left_it():
    history = crossing(10, 4000, 200, snr_db=200)
    faded = history.samples * (np.arange(200) < 120)[:, None] + 0.3 * noise(history.samples.shape)
    assert select_data(replace(history, samples=faded), AutoOptions()).history.pulses == 200


def test_a_stated_span_is_kept_and_the_note_still_given():
    result = image_target(crossing(70, 4040, 200), AutoOptions(keep_pulses=True))
    assert result.selection.history.pulses == 200
    assert said_s(result, "left") < 1.4


def column_of_points(speed_m_s, front_m, snr_db=20, pulses=200):
    """Six points over 30 m of range, the farthest at `front_m` at mid-dwell, seen as above."""
    wide = radar(bandwidth_hz=150e6, cells=600, prf_hz=pulses / 2, pulses=pulses)
    points = np.column_stack([[3, -5, 1, 6, -2, 4], [0, -5, -12, -17, -24, -30]])
    turn = turning(lambda t: 0.01 * t, front_m, lambda t: speed_m_s * t)
    history = crop_range(observe(wide, turn, points), 3950, 4050)
    return replace(
        history, samples=history.samples + noise(history.samples.shape) * 10 ** (-snr_db / 20)
    )


@pytest.mark.parametrize(
    ("speed_m_s", "front_m", "word", "true_s"),
    [
        (20, 4042, "left", 1.4),
        (8, 4053, "left", 0.625),
        (-25, 3990, "left", 1.4),
        (-20, 4042, "entered", 0.6),
        (25, 3990, "entered", 0.6),
    ],
)
def test_a_note_says_when_only_a_part_leaves_or_enters(speed_m_s, front_m, word, true_s):
    held, notes = pulses_in_window(column_of_points(speed_m_s, front_m), AutoOptions())
    assert held == slice(0, 200) and len(notes) == 1
    said = re.match(rf"A part of the target {word} the range window ([\d.]+) s", notes[0])
    assert float(said[1]) == pytest.approx(true_s, abs=0.15)


@pytest.mark.parametrize(("speed_m_s", "front_m"), [(20, 4026), (-30, 4015), (0, 4049)])
def test_a_target_that_only_nears_the_edge_gets_no_note(speed_m_s, front_m):
    assert pulses_in_window(column_of_points(speed_m_s, front_m), AutoOptions())[1] == []


def test_a_flash_at_the_edge_is_no_part_of_the_target():
    history = column_of_points(10, 4010)
    flash = observe(history, lambda range_m, t: range_m + 0 * t, [4049.5]).samples
    flash[np.abs(np.arange(200) - 120) > 4] = 0
    flashed = replace(history, samples=history.samples + flash)
    assert pulses_in_window(flashed, AutoOptions())[1] == []


@pytest.mark.parametrize(
    ("speed_m_s", "middle_m", "snr_db"), [(70, 4040, 20), (-70, 3960, 0), (97, 4045, 15)]
)
def test_the_last_parts_to_leave_give_no_false_acceleration(speed_m_s, middle_m, snr_db):
    estimates = image_target(crossing(speed_m_s, middle_m, 200, snr_db)).estimates
    assert estimates["radial_acceleration_m_s2"] == pytest.approx(0, abs=0.2)


@pytest.mark.parametrize(("tail_db", "pulses"), [(-18, 200), (-22, 116)])
def test_a_target_has_left_once_only_a_faint_tail_is_in_the_window(tail_db, pulses):
    wide = radar(bandwidth_hz=150e6, cells=600, prf_hz=100, pulses=200)
    amplitudes = [1, 10 ** (tail_db / 20)]
    seen = observe(wide, lambda range_m, t: range_m + 70 * t, [4040, 3980], amplitudes, snr_db=40)
    selection = select_data(crop_range(seen, 3950, 4050), AutoOptions())
    assert selection.history.pulses == pytest.approx(pulses, abs=8)
