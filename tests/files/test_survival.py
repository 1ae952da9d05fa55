"""Kills, full disks and damage."""

import errno
import os
import sys
from dataclasses import replace

import h5py
import numpy as np
import pytest

from benchmarks import kills
from radar_daq._errors import RadarDaqError
from radar_daq._recording import (
    RecordingWriter,
    _journal,
    describe,
    recover,
    verify,
    write_recording,
)

from .support import HEADER, assert_same, pulses, read, record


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


def damage(path, name, chunk, change):
    with h5py.File(path) as file:
        at = file[name].id.get_chunk_info(chunk).byte_offset + 9
    content = bytearray(path.read_bytes())
    change(content, at)
    path.write_bytes(content)


def flip(content, at):
    content[at] ^= 4


def test_verify_names_a_flipped_bit_and_recover_saves_the_rest(tmp_path, cli):
    path = record(tmp_path / "r.h5", samples=1024)
    damage(path, "raw/samples", 3, flip)
    before = path.read_bytes()
    with pytest.raises(RadarDaqError, match="damaged"):
        read(path)
    assert "pulses 12 to 15" in cli("verify", path, fails=True).stderr
    assert cli("recover", path, "-o", "new.h5", "--json").result["lost_pulses"] == [[12, 15]]
    assert_same(read(tmp_path / "new.h5"), pulses(0, 40, 1024), np.r_[:12, 16:40])
    assert describe(tmp_path / "new.h5")["ending"] == "recovered"
    assert path.read_bytes() == before


def test_damaged_times_count_too(tmp_path):
    path = record(tmp_path / "r.h5", count=150, block=150)
    damage(path, "raw/time_s", 1, flip)
    assert verify(path).damaged_pulses == ((64, 127),)


@pytest.mark.parametrize("length", [3800, 4100, 70_000])
def test_a_flipped_bit_in_long_notes_is_noticed(tmp_path, length):
    path = tmp_path / "r.h5"
    write_recording(path, replace(HEADER, notes="x" * length), [pulses(0, 2)])
    assert verify(path).intact
    path.write_bytes(path.read_bytes().replace(b"x" * 9, b"x" * 8 + b"y", 1))
    for command in (verify, describe):
        with pytest.raises(RadarDaqError, match="damaged"):
            command(path)


def wipe(content, at):
    content[at : at + 50_000] = bytes(50_000)


def cut(content, at):
    del content[at:]


@pytest.mark.parametrize("change", [wipe, cut])
def test_lost_stretches_are_not_recovered_as_zeros(tmp_path, change):
    path = record(tmp_path / "r.h5", count=60, samples=1024, block=20)
    damage(path, "raw/samples", 10, change)
    saved = recover(path, tmp_path / "new.h5")
    lost = np.concatenate([np.arange(first, last + 1) for first, last in saved.lost_pulses])
    assert lost[0] == 40
    assert_same(read(saved.path), pulses(0, 60, 1024), np.setdiff1d(range(60), lost))


@pytest.mark.parametrize("share", [0.25, 0.75])
@pytest.mark.parametrize("count", [0, 20, 200])
def test_a_truncated_copy_gives_the_pulses_before_the_cut_whatever_the_ending(
    tmp_path, share, count
):
    path, warnings = tmp_path / "r.h5", ["Ten triggers were missed in 20 µs."] * count
    with RecordingWriter(path, replace(HEADER, notes="x" * 900)) as writer:
        writer.append(pulses(0, 100, 1024))
        writer.append(pulses(100, 200, 1024))
        writer.finish("failed", "aµ" * 10 * count, warnings)
    os.truncate(path, int(share * path.stat().st_size))
    saved = recover(path, tmp_path / "new.h5")
    assert saved.pulses >= 200 * share - 12
    assert_same(read(saved.path), pulses(0, saved.pulses, 1024))
    about = describe(saved.path)
    assert about["ending_message"] == ("aµ" * 10 * count)[:1333]
    assert about["warnings"][: min(count, 90)] == tuple(warnings[:90])


def test_no_flipped_bit_changes_what_is_read_unnoticed(tmp_path):
    path = record(tmp_path / "r.h5")
    content, about, noticed = path.read_bytes(), describe(path), 0
    for at in np.random.default_rng(0).integers(len(content), size=100):
        path.write_bytes(content[:at] + bytes([content[at] ^ 16]) + content[at + 1 :])
        try:
            assert describe(path) == about
            assert_same(read(path), pulses(0, 40))
        except RadarDaqError:
            noticed += 1
    assert noticed > 30
