import numpy as np
import pytest
from PIL import Image, ImageSequence

from radar_daq import RadarDaqError, make_movie

from ..scenes import PRF_HZ, mover, record, target, times


def test_a_target_that_travels_is_held_steady(tmp_path):
    t = times(640)
    path = record(tmp_path / "r.h5", target(-20 + 12 * t, 0.08 * (t - t.mean()), 128))
    frames = make_movie(path, tmp_path / "m.gif", dwell_s=0.32, frames=5, frames_per_s=5)
    assert (frames[0].start_s, frames[-1].stop_s) == pytest.approx((0, t[-1]))
    for frame in frames:
        assert frame.stop_s - frame.start_s == pytest.approx(0.32 - 1 / PRF_HZ)
        middle_m = 980.5 + 12 * (frame.start_s + frame.stop_s) / 2
        assert frame.range_m == pytest.approx(middle_m, abs=0.5)

    with Image.open(tmp_path / "m.gif") as movie:
        assert (movie.n_frames, movie.info["duration"]) == (5, 200)
        panels = [
            np.array(each.convert("L"))[95:540, 85:615] for each in ImageSequence.Iterator(movie)
        ]
    middles = [np.argwhere(panel > 150).mean(axis=0) for panel in panels]
    assert np.ptp(middles, axis=0).max() < 20


def test_no_frame_straddles_two_bursts(tmp_path):
    burst = np.repeat(np.int32([0, 1, 2]), [48, 8, 40])
    path = record(tmp_path / "r.h5", mover(96), time_s=times(96) + burst, burst=burst)
    frames = make_movie(path, tmp_path / "m.gif", frames=4, changes={"former": "range-doppler"})
    assert [int(frame.start_s) for frame in frames] == [0, 0, 2, 2]
    assert [frame.stop_s - frame.start_s for frame in frames] == pytest.approx([11 / PRF_HZ] * 4)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("m.mp4", {}, "a movie is a GIF"),
        ("m.gif", {"frames": 10**6}, "give 2 to 500"),
        ("m.gif", {"frames_per_s": 0}, "give 0.1 to 50"),
        ("m.gif", {"dwell_s": 5}, "shorter than the 64"),
        ("m.gif", {"dwell_s": -1}, "at least 8 pulses"),
    ],
)
def test_what_makes_no_movie_is_refused(recording, tmp_path, name, options, message):
    with pytest.raises(RadarDaqError, match=message):
        make_movie(recording, tmp_path / name, **options)
