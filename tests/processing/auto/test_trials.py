from dataclasses import replace

import numpy as np
import pytest

from processing import AutoOptions, focus
from processing._auto import _trials
from processing._auto._cpi import choose_cpi

from ..rotating import count_calls, observe, radar, scatter, slow_time, turning

PASS = radar(bandwidth_hz=300e6, cells=80, prf_hz=150, pulses=1200)
# A deck of 14 points and a mast of 6, as (across, along, up).
SHIP = np.array(
    [(3 * (-1) ** n, 2 * n - 13, 0) for n in range(14)]
    + [(0, 2 * n - 4, 3 + 2 * n) for n in range(6)]
)
CORNERS = np.where(np.isin(np.arange(20), [2, 11]), 5.0, 1.0)


def at_sea(phase_rad):
    """Yaw and pitch a quarter of a swing apart: the turn never stalls, but its axis goes round."""

    def distance_m(point, t):
        yaw, pitch = 0.05 * np.sin(0.9 * t + phase_rad), 0.018 * np.cos(0.9 * t + phase_rad)
        across, along, up = point
        level = along * np.cos(yaw) - across * np.sin(yaw)
        return 4000 + 0.4 * t + level * np.cos(pitch) + up * np.sin(pitch)

    return distance_m


def share_in_focus(history, distance_m):
    """Of the faint points, those that peak within 3 dB of their amplitude at their own range."""
    image, middle_s = focus(history).image, history.times_s.mean() - PASS.times_s[600]
    ranges_m = np.array([distance_m(point, middle_s) for point in SHIP[CORNERS == 1]])
    near = abs(image.range_m - ranges_m[:, None]) < 0.25
    peaks = (abs(image.pixels).max(axis=0) * near).max(axis=1)
    return np.mean(abs(20 * np.log10(peaks)) < 3)


@pytest.mark.parametrize("phase_rad", [0.0, 1.0])
def test_a_ship_that_swings_about_two_axes_is_cut_to_where_its_faint_points_focus(phase_rad):
    history = observe(PASS, at_sea(phase_rad), SHIP, CORNERS, snr_db=3)
    cpi, reason = choose_cpi(history, AutoOptions())
    assert "trial image" in reason and cpi.stop - cpi.start >= 96
    assert share_in_focus(history.select(cpi), at_sea(phase_rad)) > 0.8


def test_a_roll_is_imaged_between_two_reversals_and_not_across_a_long_gap():
    history = observe(PASS, turning(lambda t: 0.05 * np.sin(0.9 * t)), scatter(16, 14, 8), snr_db=5)
    later_s = 60 * (np.arange(PASS.pulses) >= 1000)
    cpi, _ = choose_cpi(replace(history, times_s=history.times_s + later_s), AutoOptions())
    assert cpi.stop <= 1000 or cpi.start >= 1000
    assert abs(np.cos(0.9 * slow_time(PASS)[cpi])).min() > 0.2


def test_an_uneven_turn_that_a_former_can_follow_is_taken_whole():
    turn = turning(lambda t: 0.012 * (t + 0.04 * t**2))
    cpi, reason = choose_cpi(observe(PASS, turn, scatter(16, 14, 8), snr_db=5), AutoOptions())
    assert cpi == slice(0, PASS.pulses) and "no shorter interval" in reason


def test_a_steady_turn_costs_no_trial(monkeypatch):
    trials = count_calls(monkeypatch, _trials, "_quick_trial")
    history = observe(PASS, turning(lambda t: 0.03 * t), scatter(16, 14, 8), snr_db=5)
    assert choose_cpi(history, AutoOptions())[0] == slice(0, PASS.pulses) and not trials


def test_a_dwell_that_is_sharp_as_a_whole_costs_one_trial(monkeypatch):
    trials = count_calls(monkeypatch, _trials, "_quick_trial")
    history = observe(PASS, turning(lambda t: 0.004 * t), scatter(16, 14, 8), snr_db=5)
    cpi = _trials.sharpest_interval(history, np.full(PASS.pulses, 0.01), AutoOptions())
    assert cpi == slice(0, PASS.pulses) and len(trials) == 1


def test_a_longer_pass_gets_no_more_trials_of_one_length():
    history = radar(cells=2, pulses=50_000)
    spreads = 1.1 + np.sin(np.arange(history.pulses) / 300)
    parts = _trials._fastest_parts(history, spreads, 256)
    assert len(parts) <= 16 and all(spreads[part].min() > 1.5 for part in parts)
