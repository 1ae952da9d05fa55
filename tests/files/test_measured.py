"""Other people's recordings, from the command line alone."""

import h5py
import numpy as np
import pytest


def image(cli, tmp_path, source, options):
    cli("import", source, "-o", "r.h5", *options.split())
    result = cli("image", "r.h5", "-o", "image.h5", "--json").result
    with h5py.File(tmp_path / "image.h5") as file:
        return result, abs(file["image/pixels"][()]) ** 2, file["image/range_m"][()]


def extent_m(power, range_m):
    """The stretch of range that holds the middle 80% of the energy."""
    share = np.cumsum(power.sum(axis=0)) / power.sum()
    return np.ptp(np.interp([0.1, 0.9], share, range_m))


def test_yak_42(measured, cli, tmp_path):
    options = "--domain range --pulse-axis 1 --carrier 5.52GHz --bandwidth 400MHz --prf 100"
    result, power, range_m = image(cli, tmp_path, measured / "yak42/Yak42.mat", options)
    assert result["target_found"]
    assert 10 < extent_m(power, range_m) < 37  # the aircraft is 36 m long


def test_model_aircraft(measured, cli, tmp_path):
    options = "--pulse-axis 1 --carrier 221.5935GHz --bandwidth 12.819GHz --angle-step 0.01125"
    _, power, range_m = image(cli, tmp_path, measured / "thz", options)
    assert 0.2 < extent_m(power, range_m) < 0.6


def test_gotcha_joins_into_one_sharp_scene(measured, cli, tmp_path):
    options = "--variable data.fp --frequencies data.freq --angles data.th --angle-unit deg"
    result, _, _ = image(cli, tmp_path, measured / "gotcha", options)
    assert np.degrees(result["estimates"]["aspect_change_rad"]) == pytest.approx(4, abs=0.05)
    assert result["after"]["entropy"] < result["before"]["entropy"] - 1


def test_the_truck_drives_at_about_30_mph(measured, cli, tmp_path):
    options = "--carrier 2295.25MHz --bandwidth 138.9MHz"
    result, _, _ = image(cli, tmp_path, measured / "coffee-can/truck.wav", options)
    assert abs(result["estimates"]["track_speed_m_s"]) == pytest.approx(13.4, abs=2)
