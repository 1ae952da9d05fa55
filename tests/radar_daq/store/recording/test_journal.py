import os

from radar_daq import RadarDaqError, recover
from radar_daq._store import RecordingWriter
from radar_daq._store._recording import _journal

from ...recordings import HEADER, assert_same, pulses, read


def test_a_cut_before_or_within_any_write_loses_no_saved_pulse(tmp_path, monkeypatch):
    path, write, states, saved = tmp_path / "r.h5", _journal._write, [], 0

    def watched(disk, offset, data):
        write(disk, offset, data[: len(data) // 2])
        states.append((saved, path.read_bytes()))
        write(disk, offset, data)
        states.append((saved, path.read_bytes()))

    with RecordingWriter(path, HEADER) as writer:
        saved = writer.append(pulses(0, 7))
        monkeypatch.setattr(_journal, "_write", watched)
        saved = writer.append(pulses(7, 30))
    monkeypatch.undo()
    torn = 0
    for saved, content in dict.fromkeys(states):
        path.write_bytes(content)
        try:
            got = read(path)
        except RadarDaqError:
            torn += 1
            got = read(recover(path, tmp_path / "new.h5", overwrite=True).path)
        assert len(got.samples) >= saved
        assert_same(got, pulses(0, len(got.samples)))
    assert torn, "no state needed the journal"


def test_saved_means_that_every_write_was_synced(tmp_path, monkeypatch):
    calls, write, fsync = [], _journal._write, os.fsync
    monkeypatch.setattr(_journal, "_write", lambda *a: (calls.append("write"), write(*a)))
    monkeypatch.setattr(os, "fsync", lambda file: (calls.append("sync"), fsync(file)))
    with RecordingWriter(tmp_path / "r.h5", HEADER) as writer:
        for start in (0, 5):
            calls.clear()
            writer.append(pulses(start, start + 5))
            assert calls[0] == "write" and calls[-1] == "sync" and calls.count("sync") >= 2
