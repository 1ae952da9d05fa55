import shutil
from importlib.metadata import version

import h5py
import pytest

from radar_daq import RadarDaqError, open_recording, verify

from ...recordings import HEADER, assert_same, pulses, record
from ...released_files import RECORDING_1


@pytest.mark.parametrize("fresh", [False, True], ids=["format 1", "written now"])
def test_a_recording_reads_whole(tmp_path, fresh):
    path = record(tmp_path / "r.h5") if fresh else RECORDING_1
    with open_recording(path) as recording:
        assert recording.header == HEADER
        assert recording.software_version == (version("radar-daq") if fresh else "1.0.0")
        assert (recording.pulses, recording.ending) == (40, "stopped")
        assert recording.ending_message == "by hand"
        assert recording.warnings == ("3 pulses are clipped.",)
        assert_same(recording.read(), pulses(0, 40))
        assert_same(recording.read(slice(9, 23)), pulses(9, 23))
    assert verify(path).intact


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
    with h5py.File(shutil.copyfile(RECORDING_1, tmp_path / "r.h5"), "r+") as file:
        change(file)
    with pytest.raises(RadarDaqError, match=message):
        open_recording(tmp_path / "r.h5")


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "empty"), (b"words", "not HDF5"), (RECORDING_1.read_bytes()[:9000], "truncated")],
    ids=["empty", "text", "truncated"],
)
def test_what_is_no_recording(tmp_path, content, message):
    (tmp_path / "r.h5").write_bytes(content)
    with pytest.raises(RadarDaqError, match=message):
        open_recording(tmp_path / "r.h5")


def test_a_file_that_the_script_holds_open_is_not_called_damaged(tmp_path):
    path = shutil.copyfile(RECORDING_1, tmp_path / "r.h5")
    with h5py.File(path), pytest.raises(RadarDaqError, match="open elsewhere in this program"):
        open_recording(path)
