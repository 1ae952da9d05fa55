import numpy as np
import pytest

from processing import formers
from processing._detection import locate_target

from ..grid import peak_ranges_m, plain, still
from ..rotating import observe, radar, turning


def test_a_scene_that_fills_the_window_stays_about_the_reference_range():
    rng, history = np.random.default_rng(2), radar(cells=64, pulses=64)
    places = rng.uniform(-0.31, 0.48, (60, 2)) * [history.wavelength_m * 300 / 0.02, 16]
    scene = observe(history, turning(lambda t: 0.01 * t), places, snr_db=10)
    image = formers.range_doppler(scene).image
    assert (image.range_m[0], image.doppler_hz[0]) == pytest.approx((3992, -150), abs=0.01)


def across_the_edge(count, width, **options):
    ranges = 64 + np.linspace(-width / 2, width / 2, count) + 0.3
    return plain(still(np.column_stack([np.linspace(-9, 9, count), ranges]), **options))


@pytest.mark.parametrize(
    ("count", "width", "options", "rolled"),
    [
        (7, 30, {}, True),
        (4, 15, {}, False),
        (7, 72, {}, False),
        (22, 84, {}, True),
        (7, 30, {"range_wraps": False}, False),
    ],
)
def test_only_many_peaks_close_together_on_an_axis_that_wraps_roll_it(
    count, width, options, rolled
):
    result = across_the_edge(count, width, **options)
    assert (np.ptp(peak_ranges_m(result.image)) < width + 2) == rolled
    assert any("range axis is rolled" in note for note in result.notes) == rolled


def test_a_wide_scene_is_not_rolled_for_a_gap_within_it():
    assert across_the_edge(26, 100).image.range_m[0] == pytest.approx(2000 - 64)


def test_a_spur_is_within_reach_but_does_not_widen_the_bulk():
    extent = locate_target(still([(0, -5), (3, 5), (9, 50)], [1, 1, 0.055], snr_db=70)).range_m
    assert extent.width < 16
    assert extent.centre + extent.reach == pytest.approx(51, abs=1.5)


def test_without_noise_the_far_sidelobes_are_no_echo():
    assert locate_target(still([(0.5, 0.5)], snr_db=300)).range_m.reach < 8
    assert locate_target(still([(0, 0), (0, 40)], [1, 1.3e-3], snr_db=300)).range_m.reach > 35


def test_a_part_with_a_three_hundredth_of_the_energy_belongs_to_the_bulk():
    extent = locate_target(still([(0, -5), (3, 5), (9, 50)], [1, 1, 0.085], snr_db=70)).range_m
    assert extent.width > 55
