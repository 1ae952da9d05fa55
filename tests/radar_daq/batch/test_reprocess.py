"""What a batch does with each recording. test_local.py has the processes that run it."""

import io
import os
import shutil
from urllib.parse import unquote

import h5py
import pytest
from filelock import FileLock
from PIL import Image

from radar_daq import RadarDaqError, make_image, read_image, reprocess
from radar_daq._batch import _job, _reprocess

from ..scenes import mover, record
from .summaries import QUICK, Page, rows_of

pytestmark = pytest.mark.usefixtures("no_pictures")


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setattr(
        _reprocess, "run_locally", lambda jobs, _: (_job.run_job(job) for job in jobs)
    )


@pytest.fixture
def disk(tmp_path):
    folder = tmp_path / "disk"
    (folder / "day 2").mkdir(parents=True)
    for name in ("pass10.h5", "pass2.h5", "pass2.hdf5", "day 2/pass2.h5"):
        record(folder / name, mover())
    return folder


def statuses(batch):
    return {outcome.name: outcome.status for outcome in batch.outcomes}


def made(batch):
    return [name for name, status in statuses(batch).items() if status == "made"]


def test_every_recording_gets_an_image_and_a_bad_one_its_name(disk, tmp_path):
    (disk / "cut.h5").write_bytes((disk / "pass2.h5").read_bytes()[:5000])
    (disk / "._pass2.h5").write_bytes(b"left by another system")
    make_image(disk / "pass2.h5", disk / "earlier.h5", QUICK)
    events = []
    batch = reprocess(disk, tmp_path / "out", QUICK, listener=events.append)

    assert made(batch) == ["day 2/pass2.h5", "pass2.h5", "pass2.hdf5", "pass10.h5"]
    [warned] = [event["message"] for event in events if event["event"] == "warning"]
    assert "cut.h5 is truncated" in warned
    header, *rows = rows_of(batch.summary)
    bad, *good = (dict(zip(header, row, strict=True)) for row in rows)
    assert (bad["recording"], bad["status"], bad["message"]) == ("cut.h5", "failed", warned)
    assert len({row["image"] for row in good}) == 4
    for row in good:
        image = read_image(tmp_path / "out" / row["image"])
        assert float(row["peak_db"]) == pytest.approx(image.after.peak_db)

    page = Page(batch.sheet)
    links = [unquote(attributes["href"]) for tag, attributes in page.tags if tag == "a"]
    assert len(links) == 9
    assert all((tmp_path / "out" / link).is_file() for link in links)
    assert "4 made, 1 failed" in page.text
    assert Image.open(io.BytesIO(batch.outcomes[1].thumbnail)).size == (320, 240)


def test_only_what_has_changed_is_made_again(disk, tmp_path):
    out = tmp_path / "out"
    reprocess(disk, out, QUICK)
    os.utime(disk / "pass2.h5", (1e9, 1e9))
    assert set(statuses(reprocess(disk, out, QUICK)).values()) == {"up to date"}

    shutil.copyfile(record(tmp_path / "new.h5", mover(speed_m_s=1)), disk / "pass10.h5")
    (out / "pass2-image.png").unlink()
    (out / "pass2.hdf5-image.h5").write_bytes(b"")
    assert made(reprocess(disk, out, QUICK)) == ["pass2.h5", "pass2.hdf5", "pass10.h5"]
    assert len(made(reprocess(disk, out, QUICK, changes={"window": "hann"}))) == 4
    assert made(reprocess(disk, out, out / "pass2-image.h5")) == []
    assert len(made(reprocess(disk, out, out / "pass2-image.h5", overwrite=True))) == 4


@pytest.mark.parametrize("within", [".", "out"])
def test_results_among_the_recordings_are_not_taken_for_recordings(disk, within):
    reprocess(disk, disk / within, QUICK)
    assert list(statuses(reprocess(disk, disk / within, QUICK)).values()) == ["up to date"] * 4


def test_the_users_files_are_not_replaced(disk):
    (disk / "index.html").write_text("mine")
    with pytest.raises(RadarDaqError, match=r"index\.html already exists"):
        reprocess(disk, disk, QUICK)
    assert (disk / "index.html").read_text() == "mine"
    data = record(disk / "pass2-image.h5", mover()).read_bytes()
    assert statuses(reprocess(disk, disk, QUICK, overwrite=True))["pass2.h5"] == "failed"
    assert (disk / "pass2-image.h5").read_bytes() == data


def test_what_would_fail_throughout_is_refused_at_once(disk, tmp_path):
    out = tmp_path / "out"
    with pytest.raises(RadarDaqError, match='window = "hanning"'):
        reprocess(disk, out, changes={"window": "hanning"})
    with pytest.raises(RadarDaqError, match="is not a folder"):
        reprocess(disk / "pass2.h5", out)
    out.mkdir()
    with pytest.raises(RadarDaqError, match="holds no recordings"):
        reprocess(out, tmp_path / "other")
    with FileLock(out / ".reprocessed.lock"), pytest.raises(RadarDaqError, match="Another run"):
        reprocess(disk, out)


def test_all_targets_adds_only_the_images_that_are_lacking(recording, tmp_path, all_troubled):
    out = tmp_path / "out"
    [first] = reprocess(tmp_path, out, QUICK).outcomes
    assert len(first.targets) == 3
    batch = reprocess(tmp_path, out, QUICK.changed({"target": 3}), all_targets=True)
    assert [(each.label, each.status, each.image.name) for each in batch.outcomes] == [
        ("pass.h5", "up to date", "pass-image.h5"),
        ("pass.h5, target 2", "made", "pass-image-target-2.h5"),
        ("pass.h5, target 3", "made", "pass-image-target-3.h5"),
    ]
    assert [read_image(each.image).recipe.target for each in batch.outcomes] == [1, 2, 3]
    header, *rows = rows_of(batch.summary)
    second = dict(zip(header, rows[1], strict=True))
    wanted = {"recording": "pass.h5", "target": "2", "targets": "3", "target_speed_m_s": "-2.5"}
    assert wanted.items() <= second.items()
    assert "Target 2 of 3, at 1009.5" in Page(batch.sheet).text

    assert not made(reprocess(tmp_path, out, QUICK, all_targets=True))
    assert [options.target for options in all_troubled] == [1, 2, 3]
    with pytest.raises(RadarDaqError, match="either --all-targets or --target"):
        reprocess(tmp_path, out, changes={"target": 2}, all_targets=True)


def test_an_image_without_a_list_of_targets_is_kept_until_all_are_wanted(
    recording, tmp_path, all_troubled
):
    [outcome] = reprocess(tmp_path, tmp_path / "out", QUICK).outcomes
    with h5py.File(outcome.image, "r+") as file:
        del file["targets"]
        assert b"target" not in file.attrs["recipe"]
    assert not made(reprocess(tmp_path, tmp_path / "out", QUICK, changes={"target": 1}))
    batch = reprocess(tmp_path, tmp_path / "out", QUICK, all_targets=True)
    assert [each.status for each in batch.outcomes] == ["made"] * 3


def test_a_further_target_replaces_no_file_of_the_users(recording, tmp_path, all_troubled):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/pass-image-target-2.png").write_text("mine")
    with pytest.raises(RadarDaqError, match=r"pass-image-target-2\.png"):
        reprocess(tmp_path, tmp_path / "out", QUICK, all_targets=True)
