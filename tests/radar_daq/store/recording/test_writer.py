import errno
import sys
from dataclasses import replace

import pytest

from benchmarks import kills
from radar_daq import RadarDaqError, describe, verify
from radar_daq._store import RecordingWriter
from radar_daq._store._recording import _journal

from ...recordings import HEADER, assert_same, pulses, read, record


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


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL and process groups")
def test_killing_acquire(tmp_path):
    outcomes = kills.trials(tmp_path, 2, seed=1)
    assert [each.lost for each in outcomes] == [0, 0]
    assert all(each.saved for each in outcomes)


@pytest.mark.parametrize("room_bytes", [150_000, 200_001, 290_000])
def test_a_full_disk_leaves_a_valid_shorter_recording(tmp_path, monkeypatch, room_bytes):
    path, write = tmp_path / "r.h5", _journal._write

    def limited(disk, offset, data):
        write(disk, offset, data[: max(room_bytes - offset, 0)])
        if offset + len(data) > room_bytes:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(_journal, "_write", limited)
    with pytest.raises(RadarDaqError, match="disk is full"):
        record(path, count=200, samples=1024)
    about = describe(path)
    assert about["ending"] == "failed" and "disk is full" in about["ending_message"]
    assert_same(read(path), pulses(0, about["pulses"], 1024))
    assert verify(path).intact
