"""Other people's recordings, from the command line alone."""

import numpy as np
import pytest

from radar_daq import read_image
from radar_daq._imaging._view import image_view


def imaged(run, source, options):
    run("import", source, *options.split(), "-o", "in.h5")
    return read_image(run("image", "in.h5", "--json")["image"])


def test_the_truck_is_a_track_at_about_30_mph(run, measured):
    made = imaged(
        run, measured / "coffee-can/truck.wav", "--carrier 2295.25MHz --bandwidth 138.9MHz"
    )
    assert made.track_only and made.span.near_m >= 0
    assert "radial_speed_m_s" not in made.estimates
    assert abs(made.estimates["track_speed_m_s"]) == pytest.approx(13.4, abs=2)


def test_the_yak_keeps_its_wings(run, measured):
    options = "--domain range --pulse-axis 1 --carrier 5.52GHz --bandwidth 400MHz --prf 100"
    made = imaged(run, measured / "yak42/Yak42.mat", options)
    assert made.target_found and not made.span.clutter_removed
    assert made.after.entropy < made.before.entropy + 0.05
    assert 30 < np.ptp(image_view(made.image).range_m) < 50  # the aircraft is 36 m long


@pytest.mark.parametrize("turn", ["--prf 2000", "--angle-step 0.01125"])
def test_the_model_aircraft_fills_its_picture(run, measured, turn):
    options = f"--pulse-axis 1 --carrier 221.5935GHz --bandwidth 12.819GHz {turn}"
    assert 0.4 < np.ptp(image_view(imaged(run, measured / "thz", options).image).range_m) < 1


def test_the_four_gotcha_files_are_one_sharp_scene(run, measured):
    options = "--variable data.fp --frequencies data.freq --angles data.th --angle-unit deg"
    made = imaged(run, measured / "gotcha", options)
    assert made.after.peak_db > made.before.peak_db + 6
    assert made.after.entropy < made.before.entropy - 1
    assert made.image.range_m[[0, -1]] == pytest.approx([-50.9, 50.9], abs=0.2)
    assert np.degrees(made.estimates["aspect_change_rad"]) == pytest.approx(4, abs=0.05)
