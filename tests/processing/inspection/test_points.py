from dataclasses import replace

import numpy as np
import pytest

from processing import formers
from processing._inspection import Points

from ..rotating import noise, observe, radar, slow_time, turning

# Twelve points, each at a range of its own.
POINTS = np.column_stack([np.random.default_rng(0).uniform(-8, 8, 12), np.linspace(-8, 8, 12)])
RATE_RAD_S = 0.03


def seen(amplitudes=1.0, snr_db=15):
    return observe(radar(), turning(lambda t: RATE_RAD_S * t), POINTS, amplitudes, snr_db)


def measured(history):
    return Points.of(formers.range_doppler(history).image, history)


@pytest.mark.parametrize("brightest", [1, 8])
def test_each_point_in_focus_counts_once_however_bright(brightest):
    history = seen(np.r_[brightest, np.ones(11)])
    points = measured(history)
    cells = 2 * RATE_RAD_S * np.ptp(history.times_s) * POINTS[:, 0] / history.wavelength_m
    assert points.count == pytest.approx(12, abs=1) and points.share > 0.85
    assert points.spread_cells == pytest.approx(cells.std(), rel=0.05)


def test_faint_points_still_count():
    assert measured(seen(snr_db=-10)).count == pytest.approx(12, abs=2)


@pytest.mark.parametrize("edge_rad", [6, 40])
def test_blurred_points_do_not(edge_rad):
    history = seen()
    blur = np.exp(1j * edge_rad * (slow_time(history) / slow_time(history)[0]) ** 2)
    assert measured(replace(history, samples=history.samples * blur[:, None])).count < 6


@pytest.mark.parametrize("level", [0, 1])
def test_noise_has_no_points(level):
    assert measured(replace(radar(), samples=level * noise((192, 96)))).count < 1
