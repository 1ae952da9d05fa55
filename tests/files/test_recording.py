import shutil
import subprocess
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import h5py
import numpy as np
import pytest

from radar_daq._errors import RadarDaqError
from radar_daq._recording import RecordingWriter, describe, open_recording, verify

from .support import HEADER, assert_same, pulses, read, record

FORMAT_1 = Path(__file__).parent / "format-1" / "recording.h5"


@pytest.mark.parametrize("fresh", [False, True], ids=["format 1", "written now"])
def test_a_recording_reads_whole(tmp_path, fresh):
    path = record(tmp_path / "r.h5") if fresh else FORMAT_1
    with open_recording(path) as recording:
        assert recording.header == HEADER
        assert recording.software_version == (version("radar-daq") if fresh else "1.0.0")
        assert (recording.pulses, recording.ending) == (40, "stopped")
        assert recording.ending_message == "by hand"
        assert recording.warnings == ("3 pulses are clipped.",)
        assert_same(recording.read(), pulses(0, 40))
        assert_same(recording.read(slice(9, 23)), pulses(9, 23))
    assert verify(path).intact


def test_plain_h5py_finds_units_and_scales(tmp_path):
    with h5py.File(record(tmp_path / "r.h5")) as file:
        samples = file["raw/samples"]
        assert (file.attrs["format"], file.attrs["format_version"]) == (b"radar-daq recording", 1)
        assert samples.dtype == np.int16 and samples.fletcher32
        scales = [dimension[0] for dimension in samples.dims]
        assert [scale.attrs["units"] for scale in scales] == ["s", "s", "1"]
        assert [len(scale) for scale in scales] == [40, 32, 2]
        assert scales[1][1] == 1e-6


@pytest.mark.skipif(not shutil.which("h5dump"), reason="h5dump is not installed")
def test_h5dump_reads_it(tmp_path):
    command = ["h5dump", "-d", "/raw/samples", record(tmp_path / "r.h5")]
    assert "-2899" in subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_info_counts_what_went_amiss(cli):
    about = cli("info", FORMAT_1, "--json").result
    assert (about["pulses"], about["bursts"], about["gaps"]) == (40, 2, 2)
    assert (about["missed_triggers"], about["clipped_pulses"]) == (1, 3)
    assert about["gaps_s"] == pytest.approx(101 / 500)
    assert "stopped early: by hand" in cli("info", FORMAT_1).stdout


def test_without_a_pulse_nothing_is_written_or_replaced(tmp_path):
    old = record(tmp_path / "old.h5")
    for path in (old, tmp_path / "new.h5"):
        with RecordingWriter(path, HEADER, overwrite=True) as writer:
            writer.append(pulses(0, 0))
            writer.finish("failed")
    assert list(tmp_path.iterdir()) == [old]
    assert_same(read(old), pulses(0, 40))
    with pytest.raises(RadarDaqError, match="already exists"):
        record(old)


def test_an_unfinished_file_is_readable_and_says_so(tmp_path):
    path = tmp_path / "r.h5"
    with pytest.raises(RadarDaqError, match="changed"), RecordingWriter(path, HEADER) as writer:
        assert writer.append(pulses(0, 5)) == 5
        assert describe(path)["ending"] == "interrupted"
        writer.append(replace(pulses(5, 9), volts_per_code=(1.0,)))
    assert (describe(path)["ending"], describe(path)["pulses"]) == ("failed", 5)


def link(file):
    file["other"] = h5py.ExternalLink("other.h5", "/")


def storage(file):
    file.create_dataset("other", (4,), "u1", external=[("other.bin", 0, 4)])


def virtual(file):
    layout = h5py.VirtualLayout((4,), "u1")
    layout[:] = h5py.VirtualSource("other.h5", "x", (4,))
    file.create_virtual_dataset("other", layout)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (link, "external link"),
        (storage, "external storage"),
        (virtual, "virtual dataset"),
        (lambda file: file["raw/samples"].resize(10**12, 0), "claims a size"),
        (lambda file: file["raw/time_s"].resize(3, 0), "does not match"),
        (lambda file: file.attrs.modify("format_version", 2), "newer radar-daq"),
        (lambda file: file.attrs.pop("format"), "not a radar-daq recording"),
        (lambda file: file.pop("waveform"), "damaged or incomplete"),
    ],
)
def test_refusals(tmp_path, change, message):
    with h5py.File(shutil.copyfile(FORMAT_1, tmp_path / "r.h5"), "r+") as file:
        change(file)
    with pytest.raises(RadarDaqError, match=message):
        open_recording(tmp_path / "r.h5")


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "empty"), (b"words", "not HDF5"), (FORMAT_1.read_bytes()[:9000], "truncated")],
    ids=["empty", "text", "truncated"],
)
def test_what_is_no_recording(tmp_path, content, message):
    (tmp_path / "r.h5").write_bytes(content)
    with pytest.raises(RadarDaqError, match=message):
        open_recording(tmp_path / "r.h5")
