import shutil
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from processing import PhaseHistory, mask_samples
from radar_daq import RadarDaqError, acquire, load_config, load_history, make_image, read_image
from radar_daq._imaging._calibrated import level_notes, rcs_of
from radar_daq._plots._rcs_panels import against_angle, against_frequency

from ..calibration.rig import bench, record, trihedral_dbsm


def test_the_strongest_scatterer_is_read_between_pixels(calibration_run, corner, tmp_path):
    made = make_image(corner, tmp_path / "image.h5", changes={"calibration": calibration_run.path})
    assert made.estimates["peak_rcs_dbsm"] == pytest.approx(trihedral_dbsm(0.08, 10e9), abs=0.1)
    assert made.estimates["peak_range_m"] == pytest.approx(6.8, abs=0.005)


def test_a_full_turn_gives_one_image_in_the_targets_coordinates(calibration_run, tmp_path):
    points = [
        {"x_m": 0.1, "y_m": 0.05, "rcs_dbsm": -12},
        {"x_m": -0.04, "y_m": -0.12, "rcs_dbsm": -18},
    ]
    scan = {"start_deg": 0, "stop_deg": 357.5, "step_deg": 2.5, "target_size_m": 0.3}
    changes = {"scan": scan, "positioner.settling_s": 0, "capture.pulses": 1}
    turned = record(bench("lfmcw", 0, changes), tmp_path / "scan.h5", range_m=5.5, points=points)
    changes = {"calibration": calibration_run.path, "oversample": 8}
    make_image(turned, tmp_path / "image.h5", changes=changes)
    made = read_image(tmp_path / "image.h5")

    x_m, y_m = np.meshgrid(made.image.cross_range_m, made.image.range_m - 5.5, indexing="ij")
    for point in points:
        apart_m = np.hypot(x_m - point["x_m"], y_m - point["y_m"])
        near = np.abs(made.image.pixels) * (apart_m < 0.05)
        assert apart_m.flat[near.argmax()] < 0.002
        assert 20 * np.log10(near.max()) == pytest.approx(point["rcs_dbsm"], abs=0.3)

    # The two echoes add up by their distances from the antenna.
    rcs = made.rcs
    angles = np.radians(rcs.angle_deg)[:, None]
    total = sum(
        10 ** (p["rcs_dbsm"] / 20)
        * np.exp(
            -4j * np.pi * rcs.frequency_hz / 299_792_458
            * np.hypot(p["x_m"] - 5.5 * np.sin(angles), p["y_m"] + 5.5 * np.cos(angles))
        )
        for p in points
    )  # fmt: skip
    assert len(angles) == 144
    error_db = np.abs(rcs.rcs_dbsm - 20 * np.log10(np.abs(total)))
    assert np.quantile(error_db, 0.95) < 0.3


POINT = {"shape": "point", "range_m": 5.5, "rcs_dbsm": -10}


def test_a_recording_finds_the_calibration_that_its_configuration_named(
    calibration_run, tmp_path, monkeypatch
):
    named = {"calibration.file": "june.h5", "simulation.scene": POINT}
    (lab := tmp_path / "lab").mkdir()
    shutil.copy(calibration_run.path, lab / "june.h5")
    (lab / "bench.toml").write_text(bench("lfmcw", 0, named).to_toml())
    monkeypatch.chdir(tmp_path)
    acquire(load_config("lab/bench.toml"), "point.h5", simulate=True)
    monkeypatch.chdir(lab)

    def level_db(**changes):
        samples = load_history(tmp_path / "point.h5", changes=changes).samples
        return 10 * np.log10(np.mean(np.abs(samples) ** 2))

    assert level_db() == pytest.approx(-10, abs=0.1)
    assert level_db(calibration="none") < -13
    (lab / "june.h5").rename(tmp_path / "june.h5")
    assert level_db() == pytest.approx(-10, abs=0.1)
    (tmp_path / "june.h5").unlink()
    with pytest.raises(RadarDaqError, match=r"june\.h5, which is not there.*--calibration none"):
        level_db()


def test_an_image_never_replaces_its_calibration(calibration_run, corner, tmp_path):
    path = Path(shutil.copy(calibration_run.path, tmp_path))
    with pytest.raises(RadarDaqError, match="also the input"):
        make_image(corner, path, changes={"calibration": path}, overwrite=True)


def test_a_blanked_sample_is_no_cross_section():
    frequencies_hz, angles_rad = 10e9 + 1e7 * np.arange(8), np.array([0.3, 0.2, 0.1, 0])
    whole = PhaseHistory(np.full((4, 8), 0.1), frequencies_hz, np.arange(4), angles_rad=angles_rad)
    spoilt = np.zeros((4, 8), bool)
    spoilt[0] = spoilt[:, 4] = True
    history = mask_samples(whole, spoilt)
    rcs = rcs_of(history)
    np.testing.assert_allclose(rcs.rcs_dbsm, np.where(spoilt[::-1], np.nan, -20), atol=1e-4)
    assert "34 % of the samples were not measured" in level_notes(history)[0]
    assert not level_notes(whole)
    upper, lower = Figure().subplots(2)
    against_angle(upper, rcs)
    against_frequency(lower, rcs)
    np.testing.assert_allclose(upper.lines[1].get_ydata(), [-20, -20, -20, np.nan], atol=1e-4)
