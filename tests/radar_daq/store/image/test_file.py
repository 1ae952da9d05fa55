"""The image file, as we and other people's programs read it."""

import h5py
import numpy as np
import pytest
import xarray

from processing import Quality, Step
from radar_daq import RadarDaqError, Recipe, read_image
from radar_daq._config._recipe import Overrides
from radar_daq._store import Source, Span, write_image

from ...released_files import IMAGE_1
from ...targets import TARGETS, troubled
from ...verdicts import REASONS, doubted

PIXELS = np.arange(12).reshape(3, 4) * (1 - 2j)


def test_a_file_of_version_1_reads_whole():
    made = read_image(IMAGE_1)
    assert made.image.pixels.dtype == np.complex64
    assert made.image.pixels.tolist() == PIXELS.tolist()
    assert made.image.range_m.tolist() == [999, 999.5, 1000, 1000.5]
    assert made.image.doppler_hz.tolist() == [-10, 0, 10]
    assert made.image.cross_range_m.tolist() == [-2, 0, 2]
    assert made.recipe == Recipe(window="hann", stop_s=0.5, overrides=Overrides(prf_hz=30))
    assert made.recording == Source(
        name="pass.h5",
        id="0b0e7c3e-58a5-4d0c-9d53-0f6f1f3c2a11",
        sha256="ab" * 32,
        size_bytes=4096,
        modified_ns=1_767_323_045_000_000_001,
        started_utc="2026-01-02T03:04:05+00:00",
        pulses=20,
        carrier_hz=10e9,
        bandwidth_hz=300e6,
        prf_hz=20,
        notes="20 µs",
    )
    assert made.span == Span(0, 0.5, 16, 999, 1001, clutter_removed=True)
    assert made.steps == (Step("align", "subinteger", 0.25), Step("former", "polar", 0.5, "why"))
    assert made.estimates == {"rotation_rate_rad_s": 0.075, "speed_m_s": 98}
    assert (made.before, made.after) == (Quality(7, 2, -3), Quality(4, 9, 27.5))
    before, after = made.profiles_before, made.profiles_after
    np.testing.assert_equal(before.power_db, [[0, -6], [np.nan, np.nan], [-6, 0]])
    assert (before.time_s.tolist(), before.range_m.tolist()) == ([0, 0.25, 0.5], [999, 1000])
    assert after.power_db.tolist() == [[0, -9], [-1, -8]]
    assert (after.time_s.tolist(), after.range_m.tolist()) == ([0, 0.5], [999.5, 1000.5])
    assert (before.angle_deg, after.angle_deg.tolist()) == (None, [0, 2.5])
    assert (made.target_found, made.simulated, made.notes) == (True, True, ("One.", "Two."))
    assert (made.software_version, made.created_utc) == ("1.0.0", "2026-02-03T04:05:06+00:00")
    assert (made.verdict, made.verdict_reasons, made.summary()["verdict"]) == (None, (), None)


@pytest.mark.parametrize("reasons", [(), REASONS])
def test_a_verdict_is_kept_in_root_attributes(tmp_path, reasons):
    write_image(doubted(read_image(IMAGE_1), reasons), path := tmp_path / "i.h5")
    made = read_image(path)
    assert (made.verdict, made.verdict_reasons) == ("doubtful", reasons)
    assert made.summary()["verdict_reasons"] == list(reasons)
    with h5py.File(path, "r+") as file:
        assert (file.attrs["verdict"], file.attrs["format_version"]) == (b"doubtful", 1)
        assert file.attrs["verdict_reasons"].decode() == "\n".join(reasons)
        file.attrs["verdict"] = "of a later version"
    assert read_image(path).verdict is None


def contents(path):
    found = {}

    def note(name, item):
        found[name] = repr(item[()]) if isinstance(item, h5py.Dataset) else ""
        for key, value in item.attrs.items():
            found[f"{name}:{key}"] = "" if key.endswith("_LIST") else repr(value)

    with h5py.File(path) as file:
        note("", file)
        file.visititems(note)
    return found


def test_what_is_written_now_holds_all_that_version_1_does(tmp_path):
    write_image(read_image(IMAGE_1), tmp_path / "now.h5")
    assert contents(IMAGE_1).items() <= contents(tmp_path / "now.h5").items()


def test_xarray_opens_it_with_its_coordinates():
    with xarray.open_datatree(IMAGE_1, engine="h5netcdf") as tree:
        assert (tree.attrs["format"], tree.attrs["format_version"]) == ("radar-daq image", 1)
        pixels = tree["image/pixels"]
        assert pixels.sel(doppler_hz=10, range_m=999.5) == 9 - 18j
        assert pixels.coords["cross_range_m"].values.tolist() == [-2, 0, 2]
        assert pixels.coords["range_m"].attrs["units"] == "m"


def flip_a_pixel(path):
    with h5py.File(path) as file:
        place = file["image/pixels"].id.get_chunk_info(0).byte_offset + 20
    data = bytearray(path.read_bytes())
    data[place] ^= 1
    path.write_bytes(data)


def edited(change):
    def edit(path):
        with h5py.File(path, "r+") as file:
            change(file)

    return edit


def shorten_an_axis(file):
    del file["image/cross_range_m"]
    file["image/cross_range_m"] = [1.0]


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (flip_a_pixel, "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:3000]), "truncated"),
        (edited(lambda file: file.pop("span")), "damaged"),
        (edited(shorten_an_axis), "cross_range_m is not an axis of 3 values"),
        (edited(lambda file: file.attrs.modify("format_version", 2)), "newer radar-daq"),
    ],
)
def test_a_harmed_file_is_refused(tmp_path, harm, message):
    (path := tmp_path / "i.h5").write_bytes(IMAGE_1.read_bytes())
    harm(path)
    with pytest.raises(RadarDaqError, match=f"i.h5.*{message}"):
        read_image(path)


def test_targets_and_the_uncleaned_image_are_additions_to_version_1(tmp_path):
    old = read_image(IMAGE_1)
    assert (old.targets, old.uncleaned, old.recipe.target) == ((), None, 1)
    write_image(made := troubled(old), tmp_path / "i.h5")
    again = read_image(tmp_path / "i.h5")
    assert again.targets == TARGETS
    np.testing.assert_equal(vars(again.uncleaned), vars(made.uncleaned))
    with h5py.File(tmp_path / "i.h5") as file:
        assert file.attrs["format_version"] == 1
        assert file["targets/2"].attrs["range_m"] == 1009.5
