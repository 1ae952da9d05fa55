import os
import subprocess
import sys
import threading

import numpy as np
import pytest

from radar_daq import RadarDaqError, StopRequest, acquire, check, fetch, make_image, open_recording

from .rig import LONG, PATIENCE_S, all_of, fill_disk, posix

pytestmark = pytest.mark.usefixtures("small_blocks")


def abandon(config, path, after=0):
    stop = StopRequest()

    def listener(event):
        if event["event"] == "saved" and event["pulses"] > after:
            stop.abandon()

    taken = acquire(config, path, stop=stop, listener=listener)
    assert taken.unsaved and not taken.complete
    return taken


@pytest.fixture
def left(serve, tmp_path):
    """A bench whose digitizer holds 300 pulses, of which a.h5 has some."""
    bench = serve({"capture.pulses": 300})
    abandon(bench.config, tmp_path / "a.h5")
    return bench


@pytest.mark.parametrize("driver", ["infiniium", "tektronix-mso"])
def test_a_fetch_only_reads_and_can_be_imaged(serve, through, tmp_path, no_pictures, driver):
    bench = serve({"capture.pulses": 300, "digitizer.driver": driver, "capture.notes": "Ferry"})
    saved = abandon(bench.config, tmp_path / "a.h5").pulses
    cable = through(bench, "digitizer")
    other = bench.config.changed({"waveform.carrier_hz": 9e9, "digitizer.range_v": 4})

    taken = fetch(other, tmp_path / "b.h5")

    assert (taken.pulses, taken.complete, taken.warnings) == (300, True, ())
    for word in (b"SING", b"RUN", b"CDIS", b"CLEAR", b"TRIG", b"SRAT", b"RANG", b"SCA", b"COUN "):
        assert word not in cable.sent
    assert np.array_equal(all_of(taken.path).samples[:saved], all_of(tmp_path / "a.h5").samples)
    with open_recording(taken.path) as recording:
        assert (recording.header.waveform.carrier_hz, recording.header.notes) == (10e9, "Ferry")
    assert make_image(taken.path, tmp_path / "image.h5").target_found
    with pytest.raises(RadarDaqError, match="nothing to fetch"):
        fetch(other, tmp_path / "c.h5")


def test_a_scan_is_fetched_with_its_earlier_angles(serve, tmp_path):
    scan = {"start_deg": 10, "stop_deg": 12, "step_deg": 1, "target_size_m": 0.1}
    bench = serve({"scan": scan, "positioner": {"settling_s": 0}, "capture.pulses": 300})
    abandon(bench.config, tmp_path / "a.h5", after=600)
    pulses = all_of(fetch(bench.config, tmp_path / "b.h5").path)
    assert np.degrees(pulses.angle_rad) == pytest.approx(np.repeat([10, 11, 12], 300))
    assert np.array_equal(pulses.burst, np.repeat([0, 1, 2], 300))
    part = all_of(tmp_path / "a.h5")
    assert np.array_equal(pulses.time_s[: len(part.time_s)], part.time_s)


@posix
def test_pulses_of_a_killed_capture_are_fetched_with_rf_off(serve, launch, tmp_path):
    bench = serve(LONG)
    process = launch("acquire", bench.path, "-o", "a.h5")
    process.until(task="Capturing")
    process.kill()
    process.wait()
    taken = fetch(bench.config, tmp_path / "a.h5")
    assert not bench.rf_on
    assert taken.pulses == int(bench.ask("digitizer", ":WAV:SEGM:COUN?")) > 0
    assert "may be noise" in taken.warnings[0]


def test_a_fetch_that_fails_can_be_repeated(left, tmp_path, monkeypatch):
    with pytest.raises(RadarDaqError, match="also the input"):
        fetch(left.config, tmp_path / "a.h5", overwrite=True)
    with monkeypatch.context() as patch, pytest.raises(RadarDaqError, match="disk is full"):
        fill_disk(patch, 100_000)
        fetch(left.config, tmp_path / "b.h5")
    assert fetch(left.config, tmp_path / "c.h5").complete


def test_a_fetch_needs_no_generator(left, through, tmp_path):
    through(left, "generator").close()
    events = []
    assert fetch(left.config, tmp_path / "b.h5", listener=events.append).complete
    assert "RF MAY BE ON" in events[0]["message"]


def test_a_digitizer_that_someone_has_run_since_is_noticed(left, tmp_path):
    left.ask("digitizer", ":TRIG:SWE AUTO;:SING;*IDN?")
    taken = fetch(left.config, tmp_path / "b.h5")
    assert not taken.complete and "differ from those" in taken.warnings[0]


def test_the_next_capture_warns_in_time_to_keep_them(left, tmp_path):
    stop = threading.Event()

    def listener(event):
        assert event["unfetched"] == 300 and "radar-daq fetch" in event["message"]
        stop.set()

    with pytest.raises(RadarDaqError, match="Stopped"):
        acquire(left.config, tmp_path / "next.h5", stop=stop, listener=listener)
    assert fetch(left.config, tmp_path / "b.h5").complete


@pytest.mark.parametrize("job", [lambda c, path: acquire(c, path), lambda c, _: check(c)])
def test_a_job_that_goes_on_says_once_what_it_overwrote(left, tmp_path, job):
    assert "overwrote a burst of 300 pulses" in job(left.config, tmp_path / "b.h5").warnings[0]
    assert "overwrote" not in " ".join(job(left.config, tmp_path / "c.h5").warnings)


@posix
@pytest.mark.parametrize("words", [["check"], ["acquire", "-o", "next.h5"]])
def test_a_terminal_waits_for_the_operator_before_overwriting(left, tmp_path, words):
    keyboard, terminal = os.openpty()
    command = [sys.executable, "-m", "radar_daq", *words, left.path]
    with (
        os.fdopen(keyboard, "r+b", buffering=0) as screen,
        subprocess.Popen(command, cwd=tmp_path, stdin=terminal, stderr=terminal) as process,
    ):
        os.close(terminal)
        while b"Press Enter to overwrite" not in screen.readline():
            pass
        screen.write(b"\x04")  # the input ends
        assert process.wait(PATIENCE_S) != 0
    assert fetch(left.config, tmp_path / "b.h5").complete
