import numpy as np
import pytest

from processing import formers
from processing.formers._geometry import Geometry

from ..rotating import C, match, radar, scatter, with_angles

WIDE_ANGLE = formers.keystone, formers.polar, formers.backprojection, formers.subaperture


@pytest.fixture(scope="module")
def scan():
    """A full circle about a centre 5 m from the antenna, 0.3 m short of the reference range."""
    points = scatter(6, 0.8, 4)
    history = radar(bandwidth_hz=2e9, cells=40, pulses=540, prf_hz=10, reference_range_m=5.3)
    return with_angles(history, lambda t: np.pi + t * np.pi / 27, points, 5.0, snr_db=10), points


@pytest.mark.parametrize("former", WIDE_ANGLE)
@pytest.mark.parametrize("step_interval_s", [0, 3e-5])
def test_known_angles_put_points_that_cross_cells_in_their_places(former, step_interval_s):
    points, amplitudes = scatter(9, 8, 2), np.linspace(1, 2, 9)
    history = radar(bandwidth_hz=1e9, step_interval_s=step_interval_s)
    history = with_angles(
        history, lambda t: 0.18 * t + 0.04 * t**2, points, 4000, amplitudes=amplitudes
    )
    levels_db, errors_m = match(former(history).image, points, 4000)
    assert levels_db == pytest.approx(20 * np.log10(amplitudes), abs=0.2)
    assert errors_m.max() < 0.01


@pytest.mark.parametrize("former", [formers.keystone, formers.subaperture])
def test_narrow_angle_formers_refuse_a_full_circle(scan, former):
    with pytest.raises(ValueError, match="use polar or backprojection"):
        former(scan[0])


def test_the_transform_is_the_plain_sum_of_plane_waves_to_60_db():
    history = with_angles(radar(cells=24, pulses=24), lambda t: 0.8 * t, [(1, 2)], 4000)
    image = formers.polar(history, window="none").image
    waves = np.outer(
        np.exp(1j * history.angles_rad), 4 * np.pi / C * history.frequencies_hz
    ).ravel()
    across = np.exp(-1j * np.outer(image.cross_range_m, waves.imag))
    along = np.exp(1j * np.outer(waves.real, image.range_m - 4000))
    exact = (across * history.samples.ravel()) @ along / history.samples.size
    assert abs(image.pixels) == pytest.approx(abs(exact), abs=1e-3)


@pytest.fixture(scope="module")
def deep():
    """One point, in a window of 2,048 cells of 1 m."""
    history = radar(bandwidth_hz=150e6, cells=2048, pulses=32)
    return with_angles(history, lambda t: 0.05 * t, [(0, 0)], 4000, snr_db=0)


def test_an_image_of_four_million_pixels_is_whole(deep):
    geometry = Geometry.of(deep, None, oversample=8)
    assert geometry.range.period == pytest.approx(deep.range_window_m)
    assert not geometry.notes


def test_one_of_nine_million_is_cut_but_leaves_200_cells_for_parts_too_faint_to_detect(deep):
    geometry = Geometry.of(deep, None, oversample=12)
    assert geometry.range.values[0] < -200 and geometry.range.values[-1] > 200
    assert geometry.doppler.count * geometry.range.count < 3e6
    assert "surroundings" in geometry.notes[0]


def test_backprojection_reaches_half_way_to_the_antenna_and_stops_short_of_it():
    points = np.array([(1.0, -0.8), (-1.1, 0.3), (0, 0)])
    history = radar(3e9, 2e9, 96, 300, 128, reference_range_m=2.0)
    image = formers.backprojection(with_angles(history, lambda t: 1.2 * t, points, 2.0)).image
    levels_db, errors_m = match(image, points, 2.0)
    assert abs(levels_db).max() < 0.2 and errors_m.max() < 0.01
    assert np.hypot(image.cross_range_m[0], image.range_m[0] - 2) < 2


@pytest.mark.parametrize(("amplitude", "doubted"), [(0.6, False), (0.9, True)])
def test_coarse_steps_are_doubted_only_where_they_alias_a_strong_part(amplitude, doubted):
    """A turn spreads the outer point over ten range cells, and the one on the axis over none."""
    history, points = radar(3e9, 1e9, 32, 60, 60, reference_range_m=50.0), [(0, 0), (0.8, 0)]
    history = with_angles(history, lambda t: 2 * np.pi * t, points, 50, amplitudes=[1, amplitude])
    assert any("expect ghosts" in doubt for doubt in formers.polar(history).doubts) == doubted
