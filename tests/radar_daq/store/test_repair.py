import os
from dataclasses import replace

import h5py
import numpy as np
import pytest

from radar_daq import RadarDaqError, describe, recover, verify
from radar_daq._store import RecordingWriter, write_recording

from ..recordings import HEADER, assert_same, pulses, read, record
from ..released_files import IMAGE_1


def test_verify_looks_at_the_attributes_of_every_group(tmp_path):
    assert verify(IMAGE_1).intact
    (path := tmp_path / "i.h5").write_bytes(IMAGE_1.read_bytes().replace(b"pass.h5", b"pars.h5"))
    with pytest.raises(RadarDaqError, match="damaged"):
        verify(path)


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
