"""The commands, as a user types them, and other people's recordings through them."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

from radar_daq._cli import app
from radar_daq._imaging._file import read_image
from radar_daq._imaging._view import image_view

from .scenes import brightest


@pytest.fixture
def run(tmp_path, monkeypatch, no_pictures):
    """In this process, which has the libraries loaded already."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return json.loads(done.stdout.splitlines()[-1]) if "--json" in arguments else done.stdout

    return run


def test_options_change_a_recipe_file(run, recording, tmp_path):
    (tmp_path / "recipe.toml").write_text('window = "hann"\nalign = "peak"\nremove_clutter = true')
    options = ("--align", "adjacent", "--stop", "200ms", "--keep-clutter", "--oversample", 3)
    options += ("--carrier", "9 GHz", "--set", "overrides.reference_range_m=2km")
    result = run("image", "pass.h5", "--recipe", "recipe.toml", *options, "--json")
    assert (result["image"], result["picture"]) == ("pass-image.h5", "pass-image.png")
    made = read_image(tmp_path / result["image"])
    assert (made.recipe.window, made.recipe.oversample) == ("hann", 3)
    assert made.recipe.overrides.carrier_hz == 9e9
    assert (made.steps[0].method, made.span.clutter_removed) == ("adjacent", False)
    assert result["span"]["pulses"] == 41
    assert brightest(made.image)[0] == pytest.approx(2000, abs=6)


def test_compare_prints_a_table(run, recording, tmp_path):
    printed = run("compare", "pass.h5", "-m", "peak+pga", "--former", "range-doppler")
    header, row = printed.splitlines()[:2]
    assert header.split()[:3] == ["Method", "Entropy", "Contrast"]
    assert row.split()[0] == "peak+pga"
    assert (tmp_path / "pass-compare.png").exists()


def test_movie_takes_its_dwell_with_a_unit(run, recording):
    options = ("--dwell", "100 ms", "--frames", 2, "--former", "range-doppler", "--json")
    frames = run("movie", "pass.h5", *options)["frames"]
    assert [frame["stop_s"] for frame in frames] == pytest.approx([0.095, 0.315])


def imaged(run, tmp_path, *arguments):
    run("import", *arguments, "-o", "in.h5")
    run("image", "in.h5")
    return read_image(tmp_path / "in-image.h5")


def test_the_truck_is_a_track_at_about_30_mph(run, measured, tmp_path):
    options = ("--sync-channel", 1, "--carrier", "2295.25MHz", "--bandwidth", "138.9MHz")
    made = imaged(run, tmp_path, measured / "coffee-can" / "truck.wav", *options)
    assert made.track_only
    assert "radial_speed_m_s" not in made.estimates
    assert abs(made.estimates["track_speed_m_s"]) == pytest.approx(13.4, rel=0.2)


def test_the_yak_keeps_its_wings(run, measured, tmp_path):
    options = ("--domain", "range", "--pulse-axis", 1, "--prf", 100)
    options += ("--carrier", "5.52GHz", "--bandwidth", "400MHz")
    made = imaged(run, tmp_path, measured / "yak42" / "Yak42.mat", *options)
    assert made.target_found and not made.span.clutter_removed
    assert made.after.entropy < made.before.entropy + 0.05
    assert 30 < np.ptp(image_view(made.image).range_m) < 50


def test_the_model_aircraft_fills_its_picture(run, measured, tmp_path):
    options = ("--variable", "Sig", "--domain", "frequency", "--pulse-axis", 1, "--prf", 2000)
    options += ("--carrier", "221.5935GHz", "--bandwidth", "12.819GHz")
    made = imaged(run, tmp_path, measured / "thz" / "Experiment_data_airplane.mat", *options)
    assert 0.4 < np.ptp(image_view(made.image).range_m) < 1


def test_the_four_gotcha_files_are_one_sharp_scene(run, measured, tmp_path):
    options = ("--variable", "data.fp", "--frequencies", "data.freq")
    options += ("--angles", "data.th", "--angle-unit", "deg")
    made = imaged(run, tmp_path, *sorted(measured.glob("gotcha/*.mat")), *options)
    assert made.after.peak_db > made.before.peak_db + 6
    assert np.degrees(made.estimates["stop_angle_rad"]) == pytest.approx(4, abs=0.05)
