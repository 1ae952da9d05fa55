"""Naming a calibration, fitting it to a recording, and its file."""

import hashlib
import shutil
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest

from radar_daq import (
    RadarDaqError,
    acquire,
    load_config,
    load_history,
    make_image,
    open_recording,
    read_calibration,
    read_image,
)
from radar_daq._batch._job import Job
from radar_daq._batch._job import run as run_job
from radar_daq._recording import describe, verify, write_recording

from .rig import bench, trihedral_dbsm

FROZEN = Path(__file__).parent / "format-1"
POINT = {"shape": "point", "range_m": 5.5, "rcs_dbsm": -10}


def altered(source, path, waveform=None, instrument=None, **header):
    """A copy of a recording that claims another set-up."""
    with open_recording(source) as recording:
        old, pulses = recording.header, recording.read()
    instruments = {role: dict(values) for role, values in old.instruments.items()}
    if instrument:
        role, key, value = instrument
        instruments[role][key] = value
    new = replace(old, waveform=replace(old.waveform, **waveform or {}), instruments=instruments)
    write_recording(path, replace(new, **header), [pulses])
    return path


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"waveform": {"carrier_hz": 9e9}}, r"waveform\.carrier_hz = 10 GHz, not 9 GHz"),
        ({"waveform": {"bandwidth_hz": 9e8}}, r"waveform\.bandwidth_hz"),
        ({"waveform": {"domain": "steps"}}, r"waveform\.kind = lfmcw, not stepped\."),
        ({"instrument": ("generator", "power_dbm", -6.0)}, r"generator\.power_dbm = 0, not -6"),
        ({"instrument": ("awg", "amplitude_v", 0.5)}, r"awg\.amplitude_v = 0.7, not 0.5"),
        ({"instrument": ("digitizer", "range_v", 2.0)}, r"digitizer\.range_v = 1, not 2"),
        ({"instrument": ("digitizer", "channels", [2, 1])}, r"channels = \[1, 2\], not \[2, 1\]"),
        ({"simulated": False}, "of a simulated bench"),
    ],
)
def test_another_set_up_is_refused_by_name(run, corner, tmp_path, change, named):
    other = altered(corner, tmp_path / "other.h5", **change)
    with pytest.raises(RadarDaqError, match=rf"cal\.h5.*{named}"):
        make_image(other, tmp_path / "image.h5", changes={"calibration": run.path})
    assert not (tmp_path / "image.h5").exists()


def test_an_image_names_its_calibration_and_another_instrument(run, corner, tmp_path):
    other = altered(corner, tmp_path / "other.h5", instrument=("awg", "serial", "SIM77"))
    raw = other.read_bytes()
    make_image(other, tmp_path / "image.h5", changes={"calibration": run.path})
    made = read_image(tmp_path / "image.h5")
    assert (made.calibration.name, made.calibration.id) == ("cal.h5", run.calibration.id)
    assert made.calibration.sha256 == hashlib.sha256(run.path.read_bytes()).hexdigest()
    assert "awg is not the one that was calibrated: serial SIM77" in " ".join(made.notes)
    assert other.read_bytes() == raw


def test_a_gate_is_in_true_range(run, corner):
    history = load_history(corner, changes={"calibration": run.path, "near_m": 6, "far_m": 7.5})
    assert history.reference_range_m == 6.75
    level_db = 20 * np.log10(np.abs(history.samples.mean(axis=0)))
    assert level_db == pytest.approx(trihedral_dbsm(0.08, history.frequencies_hz), abs=0.2)
    with pytest.raises(RadarDaqError, match=r"misses the 2\.5 to 8\.5 m"):
        load_history(corner, changes={"calibration": run.path, "near_m": 20, "far_m": 30})


def test_a_recording_finds_the_calibration_that_its_configuration_named(run, tmp_path, monkeypatch):
    named = {"calibration.file": "june.h5", "simulation.scene": POINT}
    (lab := tmp_path / "lab").mkdir()
    shutil.copy(run.path, lab / "june.h5")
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


def test_reprocessing_notices_a_changed_calibration(run, corner, tmp_path):
    path = Path(shutil.copy(run.path, tmp_path))
    job = Job("corner", corner, tmp_path / "image.h5", None, {"calibration": str(path)}, False)
    assert [run_job(job).status for _ in range(2)] == ["made", "up to date"]
    with h5py.File(path, "r+") as file:
        file["response/gain_db"][...] += 1
    assert run_job(job).status == "made"
    path.unlink()
    assert run_job(job).status == "failed"


def test_an_image_never_replaces_its_calibration(run, corner, tmp_path):
    path = Path(shutil.copy(run.path, tmp_path))
    with pytest.raises(RadarDaqError, match="also the input"):
        make_image(corner, path, changes={"calibration": path}, overwrite=True)


def test_a_file_reads_back_as_it_was_made(run):
    read, made = read_calibration(run.path), run.calibration
    assert read.summary() == made.summary()
    assert (read.captures, read.margin_m) == (made.captures, made.margin_m)
    assert np.array_equal(read.background.samples, made.background.samples)
    assert "0.15 m sphere" in describe(run.path)["attributes"]["description"]
    assert verify(run.path).intact


def test_a_damaged_or_foreign_file_is_refused(run, corner, tmp_path):
    data = bytearray(run.path.read_bytes())
    data[data.index(run.calibration.response.gain_db.tobytes()) + 9] ^= 1
    (damaged := tmp_path / "damaged.h5").write_bytes(data)
    assert not verify(damaged).intact
    with h5py.File(shutil.copy(run.path, tmp_path / "nan.h5"), "r+") as file:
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
