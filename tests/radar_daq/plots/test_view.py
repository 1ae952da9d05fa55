import numpy as np
import pytest

from processing import Image
from radar_daq._plots import image_view, profiles_view
from radar_daq._store import Profiles

from ..scenes import noise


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


def test_a_faint_spur_far_from_the_target_is_left_off():
    pixels = noise((400, 400), 1e-4)
    pixels[190:210, 100:130] = 1
    pixels[200, 380] = 0.2
    view = image_view(Image(pixels, np.arange(400.0), np.arange(400.0)))
    assert 70 < view.range_m[0] < 100 and 130 < view.range_m[-1] < 160
