"""The folder as the catalogue."""

import os
import shutil

from radar_daq._server._catalogue import Catalogue


def test_files_that_arrive_by_hand_are_listed_in_pages(api, recording):
    (folder := api.folder / "last week").mkdir()
    for number in range(5):
        shutil.copy(api.folder / f"{recording}.h5", folder / f"pass #{number}.h5")
    (folder / "torn.h5").write_bytes((folder / "pass #0.h5").read_bytes()[:3000])
    (folder / "notes.txt").write_text("No recording")

    everything = api.read("recordings", limit=1000)
    offsets = range(0, everything["total"], 4)
    paged = [each for n in offsets for each in api.read("recordings", offset=n, limit=4)["items"]]
    assert paged == everything["items"]
    assert [each["started_utc"] for each in paged] == sorted(
        (each["started_utc"] for each in paged), reverse=True
    )
    endings = [each["ending"] for each in paged if each["id"].startswith("last week~")]
    assert sorted(endings) == ["complete"] * 5 + ["unreadable"]
    download = api.get("recordings/last week~pass %233/file")
    assert download.content == (folder / "pass #3.h5").read_bytes()
    assert (
        "truncated" in api.ended(api.start("recordings/last week~torn/images"), "failed")["error"]
    )

    shutil.rmtree(folder)
    assert api.read("recordings")["total"] == everything["total"] - 6


def test_a_capture_that_ends_within_a_tick_of_the_file_clock_is_complete(api, recording, tmp_path):
    whole, path = (api.folder / f"{recording}.h5").read_bytes(), tmp_path / "pass.h5"
    catalogue, endings = Catalogue(tmp_path), []
    for content, since_ns in ((bytes(len(whole)), 0), (whole, None)):
        path.write_bytes(content)
        os.utime(path, (1e9, 1e9))
        catalogue.writing_since_ns = since_ns
        endings.append(catalogue.recording("pass")[0].ending)
    assert endings == ["recording", "complete"]
