import hashlib

import numpy as np
import pytest

from radar_daq import RadarDaqError, Recipe, export, make_image, read_image
from radar_daq._config._recipe import Overrides
from radar_daq._plots import image_view

from ..released_files import IMAGE_1
from ..scenes import STILL, brightest, mover, record
from ..targets import two_movers


def test_it_holds_what_was_made_and_names_the_untouched_recording(recording, tmp_path, no_pictures):
    data = recording.read_bytes()
    made = make_image(recording, tmp_path / "i.h5", Recipe(**STILL))
    read = read_image(tmp_path / "i.h5")
    assert read.summary() == made.summary()
    assert np.array_equal(read.image.pixels, made.image.pixels)
    assert read.image.cross_range_m is None
    assert read.recording.sha256 == hashlib.sha256(data).hexdigest()
    assert recording.read_bytes() == data


def test_nothing_is_replaced_unasked_and_a_recording_never(recording, tmp_path):
    (tmp_path / "i.png").write_text("mine")
    with pytest.raises(RadarDaqError, match=r"i\.png already exists"):
        make_image(recording, tmp_path / "i.h5")
    with pytest.raises(RadarDaqError, match="already exists"):
        export(IMAGE_1, tmp_path / "i.png")
    with pytest.raises(RadarDaqError, match="also the input"):
        make_image(recording, recording, overwrite=True)
    with pytest.raises(RadarDaqError, match=r"exports to \.mat, \.npz, \.png"):
        export(IMAGE_1, tmp_path / "i.tiff")
    with pytest.raises(RadarDaqError, match=r"i\.png is not a folder"):
        make_image(recording, tmp_path / "i.png" / "deep" / "i.h5")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["i.png", "pass.h5"]
    assert (tmp_path / "i.png").read_text() == "mine"


RECIPE = Recipe(window="hann", stop_s=0.25, overrides=Overrides(carrier_hz=9.66e9))


@pytest.mark.usefixtures("no_pictures")
def test_the_recordings_own_recipe_is_the_default_and_another_replaces_it(tmp_path):
    own = '[imaging]\nwindow = "hann"\nformer = "range-doppler"\n'
    path = record(tmp_path / "r.h5", mover(), configuration=own)
    made = make_image(path, tmp_path / "own.h5", changes={"oversample": 3})
    assert made.recipe == Recipe(window="hann", former="range-doppler", oversample=3)
    assert make_image(path, tmp_path / "other.h5", Recipe()).recipe == Recipe()


@pytest.mark.usefixtures("no_pictures")
def test_an_image_file_as_the_recipe_reproduces_its_image(recording, tmp_path):
    first = make_image(recording, tmp_path / "first.h5", RECIPE)
    again = make_image(recording, tmp_path / "again.h5", tmp_path / "first.h5")
    assert again.recipe == RECIPE
    np.testing.assert_allclose(again.image.pixels, first.image.pixels, atol=1e-5)


def imaged(run_command, source, options):
    run_command("import", source, *options.split(), "-o", "in.h5")
    return read_image(run_command("image", "in.h5", "--json")["image"])


def test_the_truck_is_a_track_at_about_30_mph(run_command, measured):
    made = imaged(
        run_command, measured / "coffee-can/truck.wav", "--carrier 2295.25MHz --bandwidth 138.9MHz"
    )
    assert made.track_only and made.span.near_m >= 0
    assert made.verdict == "doubtful" and "range window" not in " ".join(made.notes)
    assert "rotating" not in made.steps[0].reason
    assert 35 < np.mean(image_view(made.image).range_m) < 65  # where it is at mid-dwell
    assert "radial_speed_m_s" not in made.estimates
    assert abs(made.estimates["track_speed_m_s"]) == pytest.approx(13.4, abs=2)


def test_the_yak_keeps_its_wings(run_command, measured):
    options = "--domain range --pulse-axis 1 --carrier 5.52GHz --bandwidth 400MHz --prf 100"
    made = imaged(run_command, measured / "yak42/Yak42.mat", options)
    assert made.verdict == "focused" and not made.span.clutter_removed
    assert made.after.entropy < made.before.entropy + 0.05
    assert 30 < np.ptp(image_view(made.image).range_m) < 50  # the aircraft is 36 m long


@pytest.mark.parametrize("turn", ["--prf 2000", "--angle-step 0.01125"])
def test_the_model_aircraft_is_framed_with_the_static_echo_behind_it(run_command, measured, turn):
    options = f"--pulse-axis 1 --carrier 221.5935GHz --bandwidth 12.819GHz {turn}"
    made = imaged(run_command, measured / "thz", options)
    assert made.verdict == "focused"
    view = image_view(made.image)
    # The aircraft is 0.5 m across, and that echo lies 2 m behind it and 15 to 20 dB down.
    assert -0.8 < view.range_m[0] < -0.25 and 2 < view.range_m[-1] < 2.6
    assert view.outside_db < -20


def test_the_four_gotcha_files_are_one_sharp_scene(run_command, measured):
    options = "--variable data.fp --frequencies data.freq --angles data.th --angle-unit deg"
    made = imaged(run_command, measured / "gotcha", options)
    assert made.verdict == "focused"
    assert made.after.peak_db > made.before.peak_db + 6
    assert made.after.entropy < made.before.entropy - 1
    assert made.image.range_m[[0, -1]] == pytest.approx([-50.9, 50.9], abs=0.2)
    assert np.degrees(made.estimates["aspect_change_rad"]) == pytest.approx(4, abs=0.05)


@pytest.mark.usefixtures("all_doubtful", "no_pictures")
def test_a_doubtful_image_sends_a_warning(recording, tmp_path):
    events = []
    made = make_image(recording, tmp_path / "i.h5", listener=events.append)
    assert made.target_found and made.verdict == "doubtful"
    assert events[-1] == {"event": "warning", "message": f"The image of {recording} is doubtful."}


def test_the_recipe_chooses_among_the_targets(tmp_path, no_pictures):
    path = record(tmp_path / "two.h5", two_movers())
    made = make_image(path, tmp_path / "2.h5", changes={"target": 2})
    first, second = read_image(tmp_path / "2.h5").targets
    assert (first.range_m, second.range_m) == pytest.approx((985, 1012), abs=4)  # each is 9 m long
    assert (first.speed_m_s, second.speed_m_s) == pytest.approx((6, -9), abs=0.5)
    assert first.strength_db - second.strength_db == pytest.approx(6, abs=1)
    assert brightest(made.image)[0] == pytest.approx(1012, abs=0.5)


def test_a_target_that_is_not_there_is_refused(recording, tmp_path):
    with pytest.raises(RadarDaqError, match=r"pass\.h5: target is 2, .* 1"):
        make_image(recording, tmp_path / "i.h5", changes={"target": 2})
    assert not (tmp_path / "i.h5").exists()
