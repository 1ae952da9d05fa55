import shutil

import h5py
import numpy as np
import pytest

from radar_daq import RadarDaqError, describe, load_history, read_calibration, verify

from ...calibration.rig import trihedral_dbsm
from ...released_files import FROZEN


def test_a_file_reads_back_as_it_was_made(calibration_run):
    read, made = read_calibration(calibration_run.path), calibration_run.calibration
    assert read.summary() == made.summary()
    assert (read.captures, read.margin_m) == (made.captures, made.margin_m)
    assert np.array_equal(read.background.samples, made.background.samples)
    assert "0.15 m sphere" in describe(calibration_run.path)["attributes"]["description"]
    assert verify(calibration_run.path).intact


def test_a_damaged_or_foreign_file_is_refused(calibration_run, corner, tmp_path):
    data = bytearray(calibration_run.path.read_bytes())
    data[data.index(calibration_run.calibration.response.gain_db.tobytes()) + 9] ^= 1
    (damaged := tmp_path / "damaged.h5").write_bytes(data)
    assert not verify(damaged).intact
    with h5py.File(shutil.copy(calibration_run.path, tmp_path / "nan.h5"), "r+") as file:
        file["response/phase_rad"][3] = np.nan
    causes = {damaged: "damaged", tmp_path / "nan.h5": "phase_rad", corner: "it is a radar-daq rec"}
    for path, cause in causes.items():
        with pytest.raises(RadarDaqError, match=cause):
            load_history(corner, changes={"calibration": path})


def test_a_file_of_format_version_1_is_read_whole_and_applied():
    """The files are never made again: they stand for those on users' disks."""
    made = read_calibration(FROZEN / "calibration.h5")
    assert made.passed
    assert made.simulated
    assert (made.reference.shape, made.reference.size_m, made.reference.range_m) == (
        "sphere",
        0.15,
        5,
    )
    assert (made.waveform.domain, made.waveform.bandwidth_hz) == ("beat", 1e9)
    assert made.settings["digitizer.channels"] == [1, 2]
    assert made.instruments["generator"]["model"] == "E8267D"
    assert "[simulation.impairments]" in made.captures["reference"].configuration
    assert made.response.delay_s == pytest.approx(5.82e-9, abs=2e-11)
    assert made.imbalance.gain_db == pytest.approx(0.81, abs=0.02)
    assert made.before.peak_sidelobe_db > -30 > made.after.peak_sidelobe_db
    assert len(made.checks) == 7
    assert made.drift.gain_db == pytest.approx(-0.5, abs=0.02)
    assert "has drifted" in made.notes[0]

    history = load_history(
        FROZEN / "trihedral.h5", changes={"calibration": FROZEN / "calibration.h5"}
    )
    turns = 2 * history.frequencies_hz * (6.8 - history.reference_range_m) / 299_792_458
    truth = 10 ** (trihedral_dbsm(0.08, history.frequencies_hz) / 20) * np.exp(-2j * np.pi * turns)
    assert np.abs(history.samples.mean(axis=0) / truth - 1).max() < 0.05
