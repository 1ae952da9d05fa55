from typing import get_args

import numpy as np
import pytest

from processing import Former, focus, formers

from ..rotating import UNTOUCHED, C, observe, peak_near, radar, with_angles

FORMERS = get_args(Former)


def one_point(range_m, speed_m_s, amplitude=1.0, **options):
    return observe(radar(**options), lambda _, t: range_m + speed_m_s * t, [None], amplitude)


@pytest.mark.parametrize("former", FORMERS)
@pytest.mark.parametrize("sweep", [0, 1, -1])
def test_a_point_has_its_amplitude_range_and_signed_doppler(former, sweep):
    # The sweep fills the pulse interval, so 95 Hz of Doppler looks like a third of a range cell.
    history = one_point(
        4003.3, -1.5, 2.0, bandwidth_hz=60e6, cells=16, pulses=64, step_interval_s=sweep / 300 / 16
    )
    image = focus(history, former=former, oversample=4, **UNTOUCHED).image
    doppler_hz, range_m, amplitude = peak_near(image, 95, 4003.3, axis="doppler_hz")
    assert doppler_hz == pytest.approx(2 * 1.5 * 9.5e9 / C, abs=0.6)
    assert range_m == pytest.approx(4003.3, abs=0.03 * history.range_cell_m)
    assert amplitude == pytest.approx(2, rel=0.12 if former == "rspwvd" else 0.02)
    assert image.pixels.dtype == np.complex64


@pytest.mark.parametrize("former", FORMERS)
def test_an_extended_target_across_both_edges_comes_in_one_piece_and_says_so(former):
    history = radar(bandwidth_hz=100e6, cells=128, pulses=128)
    edge_m, edge_m_s = history.range_window_m / 2, 150 * history.wavelength_m / 2
    places = np.linspace(-1, 1, 9)
    points = np.column_stack([edge_m + 30 * places, edge_m_s + 0.9 * places])
    history = observe(history, lambda point, t: 4000 + point[0] - point[1] * t, points)
    result = focus(history, former=former, **UNTOUCHED)
    image = result.image
    rows, columns = np.nonzero(abs(image.pixels) > 0.4 * abs(image.pixels).max())
    assert np.ptp(image.range_m[columns]) < 66
    assert np.ptp(image.doppler_hz[rows]) < 135
    assert sum("is rolled" in note for note in result.notes) == 2


@pytest.mark.parametrize("oversample", [1, 2.5])
def test_oversample_is_the_least_number_of_pixels_in_a_cell(oversample):
    history = one_point(4000, 0, cells=53, pulses=67)
    image = formers.range_doppler(history, oversample=oversample).image
    assert 1 <= history.range_cell_m / np.diff(image.range_m).mean() / oversample < 1.1
    assert 1 <= 300 / 67 / np.diff(image.doppler_hz).mean() / oversample < 1.1


def test_a_point_40_degrees_off_the_line_of_sight_keeps_its_amplitude():
    history = radar(3e9, 2e9, 96, 300, 128, reference_range_m=2.0)
    image = formers.backprojection(with_angles(history, lambda t: 1.2 * t, [(1, -0.8)], 2)).image
    assert peak_near(image, 1, 1.2) == pytest.approx((1, 1.2, 1), abs=0.02)
