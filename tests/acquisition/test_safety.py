"""However a capture ends, RF is off and what was taken is kept."""

import re
import shutil
import signal
import subprocess
import sys
import time
from threading import Event

import numpy as np
import pytest

from radar_daq._acquisition import acquire, check
from radar_daq._errors import RadarDaqError
from radar_daq._recording import open_recording

LONG = {"simulation.realtime": True, "capture.pulses": 200_000}
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def test_rf_is_on_only_while_capturing(serve, tmp_path):
    bench, seen = serve(), []

    def listener(event):
        if event["event"] in ("rf", "saved"):
            seen.append((event["event"], bench.rf_on))

    assert acquire(bench.config, tmp_path / "a.h5", listener=listener).complete
    assert seen == [("rf", True), ("rf", False), ("saved", False)]


def test_an_error_of_any_kind_leaves_rf_off(serve, tmp_path):
    bench = serve()

    def listener(event):
        if event.get("on"):
            assert bench.rf_on
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        acquire(bench.config, tmp_path / "a.h5", listener=listener)
    assert not bench.rf_on


def test_rf_goes_off_while_the_program_is_held_up(serve, tmp_path, monkeypatch):
    bench = serve()
    monkeypatch.setattr("radar_daq._acquisition._burst.HELD_UP_S", -6 * 5 + 1)  # 1 s in all

    def unread_pipe(event):
        deadline = time.monotonic() + 60
        while event["event"] == "rf" and bench.rf_on:
            assert time.monotonic() < deadline
            time.sleep(0.05)

    with pytest.raises(RadarDaqError, match="held up"):
        acquire(bench.config, tmp_path / "a.h5", listener=unread_pipe)


def test_no_marker_is_a_clear_error(serve, tmp_path, monkeypatch):
    monkeypatch.setattr("radar_daq._waveforms._design.marker", lambda n, *_: np.zeros(n, bool))
    bench = serve({"digitizer.timeout_s": 2})
    with pytest.raises(RadarDaqError, match=r"no trigger.*marker"):
        acquire(bench.config, tmp_path / "a.h5")
    assert not bench.rf_on
    assert not (tmp_path / "a.h5").exists()


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_rf_off_and_a_shorter_recording(serve, launch, tmp_path, number):
    bench = serve(LONG)
    process = launch("acquire", bench.path, "-o", "a.h5")
    process.until(task="Capturing")
    assert bench.rf_on
    process.send_signal(number)
    time.sleep(0.01)
    process.send_signal(number)  # as under `timeout`, which also signals the whole group
    saved = process.until(complete=False)["pulses"]

    assert process.wait(60) != 0
    assert "Traceback" not in process.stderr.read()
    assert not bench.rf_on
    with open_recording(tmp_path / "a.h5") as recording:
        assert (recording.pulses, recording.ending) == (saved, "stopped")
        assert 0 < len(recording.read(slice(None)).samples) < 200_000


@posix
def test_neither_ctrl_z_nor_a_closed_pipe_costs_the_pass(serve, launch, tmp_path):
    bench = serve(LONG | {"capture.pulses": 2000})
    process = launch("acquire", bench.path, "-o", "a.h5")
    process.until(event="rf", on=True)
    process.send_signal(signal.SIGTSTP)
    process.stdout.close()
    process.stderr.close()

    assert process.wait(60) == 0
    assert not bench.rf_on
    with open_recording(tmp_path / "a.h5") as recording:
        assert (recording.pulses, recording.ending) == (2000, "complete")


def test_a_stop_just_as_a_burst_fills_ends_its_download(serve, tmp_path):
    bench, stop = serve({"capture.pulses": 20_000, "simulation.faults.replay": True}), Event()

    def listener(event):
        if event == {"event": "rf", "on": False}:
            stop.set()

    assert not acquire(bench.config, tmp_path / "a.h5", stop=stop, listener=listener).complete


@posix
def test_the_watchdog_switches_rf_off_after_a_kill(serve, launch):
    bench = serve(LONG)
    process = launch("acquire", bench.path, "-o", "a.h5")
    process.until(task="Capturing")
    assert bench.rf_on
    process.kill()
    deadline = time.monotonic() + 60
    while bench.rf_on and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not bench.rf_on


def test_a_second_program_cannot_take_the_bench(serve, launch):
    bench = serve(LONG)
    launch("acquire", bench.path, "-o", "a.h5").until(task="Capturing")
    with pytest.raises(RadarDaqError, match="in use"):
        check(bench.config)
    assert bench.rf_on


def test_a_disk_that_is_too_small_is_refused_before_rf(serve, tmp_path, monkeypatch):
    bench, events = serve(), []
    usage = shutil.disk_usage(tmp_path)._replace(free=50_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with pytest.raises(RadarDaqError, match="only 50 kB is free"):
        acquire(bench.config, tmp_path / "a.h5", listener=events.append)
    assert events == []


@posix
def test_a_disk_that_fills_keeps_as_much_of_a_block_as_fits(serve, tmp_path):
    bench = serve({"capture.pulses": 3000})
    command = [sys.executable, "-m", "radar_daq", "acquire", bench.path, "-o", tmp_path / "a.h5"]
    ran = subprocess.run(
        ["sh", "-c", 'ulimit -f 1000 && exec "$@"', "sh", *command], capture_output=True, text=True
    )
    assert not bench.rf_on
    with open_recording(tmp_path / "a.h5") as recording:
        assert recording.ending == "failed"
        assert 0 < len(recording.read().samples) < 3000
        assert np.allclose(np.diff(recording.time_s), 1 / 2000)
        assert re.search(f"disk is full.*first {recording.pulses} pulses", ran.stderr)


def test_an_existing_file_is_kept(cli, small, tmp_path):
    (tmp_path / "a.h5").write_text("precious")
    assert "--overwrite" in cli("acquire", small, "-o", "a.h5", "--simulate", fails=True).stderr
    assert (tmp_path / "a.h5").read_text() == "precious"
