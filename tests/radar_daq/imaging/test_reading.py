"""Which pulses and ranges are imaged, against the geometry that made them."""

import re

import h5py
import numpy as np
import pytest

from processing import PhaseHistory, image_target
from radar_daq import RadarDaqError, Recipe, Recording, load_history, make_image
from radar_daq._imaging import _reading

from ..scenes import (
    CARRIER_HZ,
    CELL_M,
    PRF_HZ,
    REFERENCE_M,
    STILL,
    C,
    brightest,
    echo,
    mover,
    record,
    target,
    times,
)

pytestmark = pytest.mark.usefixtures("no_pictures")
WAVELENGTH_M = C / CARRIER_HZ


def test_a_span_counts_from_the_first_pulse_and_includes_both_ends(tmp_path):
    path = record(tmp_path / "r.h5", mover(), time_s=500 + times(64))
    history = load_history(path, changes={"start_s": "50 ms", "stop_s": 0.2})
    assert history.times_s[[0, -1]] == pytest.approx([500.05, 500.2], abs=1e-9)


def test_a_gate_shuts_out_a_stronger_echo(tmp_path):
    path = record(tmp_path / "r.h5", 5 * echo(np.full(32, -9.0)) + echo(np.full(32, 7.0)))
    made = make_image(path, tmp_path / "i.h5", Recipe(**STILL, near_m=1002, far_m=1012))
    assert brightest(made.image)[0] == pytest.approx(1007, abs=CELL_M / 4)
    assert (made.span.near_m, made.span.far_m) == pytest.approx((1002, 1012), abs=2 * CELL_M)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"start_s": 9}, r"pass.h5 has no pulses from 9 s on. .* 0.315 s"),
        ({"near_m": 10, "far_m": 20}, r"pass.h5.*10 m to 20 m misses the data"),
        ({"start_s": 0.2, "stop_s": 0.1}, "start_s = 0.2 must be less than stop_s = 0.1"),
    ],
)
def test_a_span_or_gate_that_misses_is_refused(recording, changes, message):
    with pytest.raises(RadarDaqError, match=message):
        load_history(recording, changes=changes)


def test_a_small_target_is_found_in_a_long_window(tmp_path):
    history = load_history(record(tmp_path / "r.h5", mover(cells=1024, range_m=140)))
    assert history.reference_range_m == pytest.approx(1140, abs=3)
    assert 11 < history.range_window_m < 60


def test_a_turntable_keeps_its_centre_of_rotation(tmp_path):
    angle_rad = np.linspace(-0.02, 0.02, 32)
    path = record(tmp_path / "r.h5", target(30, angle_rad, 256), angle_rad=angle_rad)
    assert load_history(path).reference_range_m == REFERENCE_M


def test_of_several_bursts_the_longest_is_imaged(tmp_path):
    burst = np.repeat(np.int32([0, 1, 2]), [16, 40, 8])
    path = record(tmp_path / "r.h5", mover(), time_s=times(64) + burst, burst=burst)
    made = make_image(path, tmp_path / "i.h5", Recipe(**STILL))
    assert (made.span.pulses, made.span.start_s) == (40, pytest.approx(1 + 16 / PRF_HZ))
    assert "40 of 64 pulses" in made.notes[0]
    across = make_image(path, tmp_path / "all.h5", Recipe(**STILL, start_s=0))
    assert across.span.pulses == 64
    assert "3 bursts" in across.notes[0]


def test_a_flyby_keeps_its_whole_aperture_across_bursts(tmp_path):
    t = (np.arange(2400) - 1200) / 600
    samples = echo(np.hypot(1000, 45 * t) - REFERENCE_M)
    burst = np.int32(t > 0.5)
    path = record(tmp_path / "r.h5", samples, time_s=t, burst=burst, waveform={"prf_hz": 600.0})
    assert load_history(path).pulses == 2400


def test_a_recording_too_long_for_memory_is_cut_to_its_target(tmp_path, monkeypatch):
    monkeypatch.setattr(_reading, "MAX_UNASKED_SAMPLES", 2**17)
    t = times(12_000)
    seen = np.exp(-(((t - 45) / 4) ** 2))[:, None]
    history = load_history(record(tmp_path / "r.h5", seen * echo(40 + 0.1 * np.sin(t), 256)))
    assert history.samples.size <= 2**17
    assert history.reference_range_m == pytest.approx(1040, abs=2)
    assert history.times_s.mean() == pytest.approx(45, abs=10)


def test_a_note_gives_the_ranges_that_a_survey_chose_and_a_stated_gate_stays(tmp_path, monkeypatch):
    monkeypatch.setattr(_reading, "MAX_UNASKED_SAMPLES", 2**15)
    path = record(tmp_path / "r.h5", echo(np.full(400, 40.0), 256))
    [note] = [
        each
        for each in make_image(path, tmp_path / "i.h5", Recipe(**STILL)).notes
        if "--near" in each
    ]
    near_m, far_m, *whole_m = map(float, re.findall(r"\d+\.\d+", note))
    assert 1000 < near_m < 1040 < far_m and whole_m == pytest.approx([936, 1064], abs=0.1)
    gated = make_image(path, tmp_path / "j.h5", Recipe(**STILL, near_m=960, far_m=1055))
    assert (gated.span.near_m, gated.span.far_m) == pytest.approx((960, 1055), abs=2 * CELL_M)
    assert not any("--near" in each for each in gated.notes)


def test_overrides_put_wrong_metadata_right_and_are_recorded(tmp_path):
    wrong = {"bandwidth_hz": 100e6, "prf_hz": 50.0}
    samples = echo(8 - 0.3 * (times(64) - times(64).mean())).conj()
    path = record(tmp_path / "r.h5", samples, waveform=wrong)
    right = {"bandwidth_hz": "300 MHz", "prf_hz": 200, "conjugate": True}
    made = make_image(path, tmp_path / "i.h5", changes=STILL | {"overrides": right})
    range_m, doppler_hz = brightest(made.image)
    assert range_m == pytest.approx(1008, abs=CELL_M / 4)
    assert doppler_hz == pytest.approx(2 * 0.3 / WAVELENGTH_M, abs=PRF_HZ / 64 / 4)
    assert (made.recording.prf_hz, made.recipe.overrides.prf_hz) == (50, 200)
    assert "Overridden: prf_hz = 200, where the recording has 50." in made.notes


@pytest.mark.parametrize("speed_m_s", [-31.0, 14.0])
def test_clutter_that_hides_a_mover_is_removed_and_the_track_measured(tmp_path, speed_m_s):
    t = times(128) - times(128).mean()
    clutter = 30 * echo(np.full(128, -20.0), 128) + 10 * echo(np.full(128, 3.0), 128)
    path = record(tmp_path / "r.h5", clutter + echo(10 + speed_m_s * t, 128))
    made = make_image(path, tmp_path / "i.h5")
    assert made.span.clutter_removed
    assert made.estimates["track_speed_m_s"] == pytest.approx(speed_m_s, abs=1)
    assert brightest(made.image)[0] == pytest.approx(1010, abs=CELL_M)
    kept = make_image(path, tmp_path / "kept.h5", Recipe(**STILL, remove_clutter=False))
    assert brightest(kept.image)[0] == pytest.approx(980, abs=CELL_M)


def test_a_target_that_stands_still_is_no_clutter_unless_it_is_called_so(tmp_path):
    path = record(tmp_path / "r.h5", echo(np.full(64, 4.0)))
    assert abs(load_history(path).samples).mean() == pytest.approx(1, abs=0.1)
    assert abs(load_history(path, Recipe(remove_clutter=True)).samples).mean() < 0.1


def leaky_bursts():
    """A mover behind leakage in a long window, in two bursts: every stage has a choice to make."""
    samples = mover(160, 512, speed_m_s=25, range_m=60) + 20 * echo(np.full(160, -100.0), 512)
    burst = np.repeat(np.int32([0, 1]), [32, 128])
    return samples, times(160) + burst, burst


def test_a_script_with_arrays_gets_the_image_of_the_command(tmp_path):
    samples, time_s, burst = leaky_bursts()
    path = record(tmp_path / "r.h5", samples, time_s=time_s, burst=burst)
    with h5py.File(path) as file:
        frequencies_hz = CARRIER_HZ + (np.arange(512) - 256) * C / (2 * CELL_M) / 512
        history = PhaseHistory(file["raw/samples"][()], frequencies_hz, time_s, REFERENCE_M)
    made, result = make_image(path, tmp_path / "i.h5"), image_target(history, bursts=burst)
    assert made.span.clutter_removed and made.span.pulses == 128
    assert made.span.far_m - made.span.near_m < history.range_window_m / 2
    np.testing.assert_allclose(result.image.pixels, made.image.pixels, atol=1e-3)
    assert result.estimates == pytest.approx(made.estimates, rel=1e-3)


def test_each_pulse_is_read_once(tmp_path, monkeypatch):
    samples, time_s, burst = leaky_bursts()
    path = record(tmp_path / "r.h5", samples, time_s=time_s, burst=burst)
    reads, read = np.zeros(160, int), Recording.read

    def counted(self, pulses):
        reads[pulses] += 1
        return read(self, pulses)

    monkeypatch.setattr(Recording, "read", counted)
    make_image(path, tmp_path / "i.h5")
    assert set(reads) == {1}
