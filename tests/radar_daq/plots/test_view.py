import numpy as np
import pytest

from processing import Image, PhaseHistory, formers
from radar_daq._plots import image_view, profiles_of, profiles_view, stabilised
from radar_daq._plots._view import narrowed
from radar_daq._store import Profiles

from ..scenes import BANDWIDTH_HZ, CARRIER_HZ, CELL_M, echo, noise, times


@pytest.mark.parametrize(
    ("angle_deg", "label", "first_row_db"),
    [([2, 1, 0], "Angle (deg)", -20), ([0, 1, 9], "Time (s)", 0), ([1, 1, 1], "Time (s)", 0)],
)
def test_angles_stand_for_times_only_where_they_are_even(angle_deg, label, first_row_db):
    power_db = np.outer([0.0, -10, -20], np.ones(2))
    view = profiles_view(Profiles(power_db, np.arange(3.0), np.arange(2.0), np.array(angle_deg)))
    assert (view.row_label, view.decibels[0, 0]) == (label, first_row_db)
    assert view.rows.tolist() == [0, 1, 2]


def test_no_point_vanishes_from_a_large_image():
    pixels = np.zeros((5000, 8), np.complex64)
    pixels[[1, 2503, 4998], 3] = 1, 0.5, 0.1
    view = image_view(Image(pixels, np.arange(8.0), np.arange(5000.0)), crop=False)
    assert len(view.rows) <= 1024
    seen = view.decibels[:, 3] > -100
    assert view.rows[seen] == pytest.approx([1, 2503, 4998], abs=3)
    assert view.decibels[seen, 3] == pytest.approx([0, -6.02, -20], abs=0.01)


def test_a_faint_spur_far_from_the_target_is_left_off_and_reported():
    pixels = noise((400, 400), 1e-4)
    pixels[190:210, 100:130] = 1
    pixels[200, 380] = 0.05
    view = image_view(Image(pixels, np.arange(400.0), np.arange(400.0)))
    assert 70 < view.range_m[0] < 100 and 130 < view.range_m[-1] < 160
    assert view.outside_note == "Echo of up to -26 dB lies outside this view"
    assert (
        image_view(Image(pixels, np.arange(400.0), np.arange(400.0)), crop=False).outside_db is None
    )


def history_of(samples):
    count = samples.shape[1]
    frequencies_hz = CARRIER_HZ + (np.arange(count) - count // 2) * BANDWIDTH_HZ / count
    return PhaseHistory(samples, frequencies_hz, times(len(samples)))


@pytest.mark.parametrize("seed", range(20))
def test_every_peak_within_20_db_is_in_view(seed):
    """A large body, and lone points anywhere, one of them on an edge."""
    rng = np.random.default_rng(seed)
    pixels = noise((300, 500), 1e-3, seed)
    pixels[130:170, 200:260] = 1
    rows, columns = rng.integers(300, size=3), [*rng.integers(500, size=2), rng.choice([0, 499])]
    pixels[rows, columns] = 0.1
    view = image_view(Image(pixels, np.arange(500.0), np.arange(300.0)))
    assert set(rows) <= set(view.rows) and set(columns) <= set(view.range_m)
    assert view.outside_db is None


@pytest.mark.parametrize("window", ["none", "taylor"])
@pytest.mark.parametrize("sigma", [0, 0.1, 3])
def test_neither_sidelobes_nor_noise_are_reported_as_echo(window, sigma):
    for seed, range_m in enumerate(np.linspace(0, CELL_M, 8)):
        samples = echo(range_m + 0.01 * seed * times(64), 256) + noise((64, 256), sigma, seed)
        image = formers.range_doppler(history_of(samples), window=window).image
        assert image_view(image).outside_db is None


def test_profiles_narrowed_to_a_track_keep_other_strong_echo():
    power_db = np.full((8, 400), -70.0)
    power_db[:, [100, 200, 390]] = 0, -15, -25
    power_db[3] = np.nan
    view = narrowed(profiles_view(Profiles(power_db, np.arange(8.0), np.arange(400.0))), 60, 120)
    assert view.range_m[0] == 60 and 200 < view.range_m[-1] < 390
    assert view.outside_db == pytest.approx(-25)


def test_a_movie_frame_says_what_the_common_grid_cuts_off():
    pixels = noise((200, 400), 1e-4)
    pixels[100, 100] = 1
    usual = image_view(Image(pixels.copy(), np.arange(400.0), np.arange(200.0)))
    pixels[100, 380] = 0.5
    wide = image_view(Image(pixels, np.arange(400.0), np.arange(200.0)))
    views = stabilised([usual] * 19 + [wide], [False] * 20)
    assert [view.outside_db for view in views[-2:]] == [None, pytest.approx(-6, abs=0.1)]


@pytest.mark.parametrize(
    ("image_m", "seen_m"),
    [((-16, 15.7), -14), ((5, 15), -14), ((-20, 25), -14), ((4, 20), 18), ((0, 31.7), 18)],
)
def test_profiles_roll_only_where_the_image_has(image_m, seen_m):
    """The window is 32 m wide, so an echo at -14 m could also be at 18 m."""
    profiles = profiles_of(history_of(echo(np.full(4, -14.0))), 0, np.array(image_m))
    assert profiles.range_m[profiles.power_db[0].argmax()] == pytest.approx(seen_m, abs=CELL_M / 2)


def test_a_panel_to_scale_is_filled_with_pixels_and_not_with_blank():
    pixels, axis_m = noise((400, 400), 1e-4), np.arange(400.0)
    pixels[195:205, 100:300] = 1
    pixels[270, 200] = 0.05
    image = Image(pixels, axis_m, axis_m, axis_m)
    assert image_view(image).outside_db == pytest.approx(-26, abs=0.1)
    view = image_view(image, aspect=1.5)
    assert view.outside_db is None and 270 in view.rows
    assert np.ptp(view.range_m) / np.ptp(view.rows) == pytest.approx(1.5, rel=0.02)
