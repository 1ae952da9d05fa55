import re
import shutil
import signal
import subprocess
import sys
import time
from threading import Event

import numpy as np
import pytest
from scipy import ndimage

from instruments import driver
from processing import focus
from radar_daq import RadarDaqError, acquire, fetch, load_config, open_recording
from radar_daq._store import phase_history

from .rig import LONG, posix

C = 299_792_458
PULSES = 64
SET_UPS = {
    "lfmcw": ("ship", {}),
    "lfmcw-iq": ("ship", {"digitizer.channels": [1, 2]}),
    "lfmcw-other-inputs": ("ship", {"digitizer.channels": [4, 3]}),
    "lfmcw-28.5ghz": ("ship", {"waveform.carrier_hz": "28.5GHz", "waveform.bandwidth_hz": "1GHz"}),
    "lfmcw-tektronix": ("ship", {"digitizer.driver": "tektronix-mso"}),
    "stepped": ("airliner", {}),
    "pulsed": ("flyby", {}),
    "pulsed-tektronix": ("flyby", {"digitizer.driver": "tektronix-mso"}),
}


def history_of(config, path):
    acquire(config, path, simulate=True)
    with open_recording(path) as recording:
        return phase_history(recording)


def plain_image(history):
    return focus(history, align="none", autofocus="none", former="range-doppler", oversample=8)


@pytest.mark.parametrize(("name", "changes"), SET_UPS.values(), ids=SET_UPS)
def test_points_appear_at_their_range_and_signed_doppler(example, tmp_path, name, changes):
    config = example(name, changes | {"capture.pulses": PULSES})
    waveform = config.waveform
    prf_hz = getattr(waveform, "prf_hz", None) or waveform.step_rate_hz / waveform.steps
    middle_m = (config.capture.near_m + config.capture.far_m) / 2
    truth = [(middle_m - 21.3, 0.11 * prf_hz), (middle_m + 2.1, 0), (middle_m + 17, -0.17 * prf_hz)]
    points = [
        {"shape": "point", "range_m": range_m, "speed_m_s": -hz * C / waveform.carrier_hz / 2}
        for range_m, hz in truth
    ]
    scene = {"epoch_s": PULSES / prf_hz / 2, "others": points}
    config = config.changed({"simulation.scene": None}).changed({"simulation.scene": scene})

    image = plain_image(history_of(config, tmp_path / "points.h5")).image

    level = abs(image.pixels)
    peaks = np.argwhere((level == ndimage.maximum_filter(level, 9)) & (level > level.max() / 3))
    found = sorted((image.range_m[column], image.doppler_hz[row]) for row, column in peaks)
    cell = [C / waveform.bandwidth_hz / 2, prf_hz / PULSES]
    assert np.shape(found) == (3, 2)
    assert np.all(abs(np.subtract(found, truth)) < np.divide(cell, 4))


def test_with_rf_off_there_is_only_noise(small, tmp_path, monkeypatch):
    config = load_config(small)
    assert plain_image(history_of(config, tmp_path / "on.h5")).target_found

    generator = driver("generator", "e8267d")
    asked = [False]  # the driver reports what it was asked for, and never switches
    monkeypatch.setattr(generator, "set_rf", lambda _, on: asked.append(on))
    monkeypatch.setattr(generator, "rf_is_on", lambda _: asked[-1])
    history = history_of(config, tmp_path / "off.h5")

    power = abs(np.fft.fft2(history.samples)) ** 2
    assert 0 < power.max() < (np.log(power.size) + 6) * power.mean()
    assert not focus(history).target_found


def test_no_marker_is_a_clear_error(serve, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "radar_daq._config._waveforms._design.marker", lambda n, *_: np.zeros(n, bool)
    )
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


def test_a_stop_just_as_a_burst_fills_keeps_all_of_it(serve, tmp_path):
    bench, stop = serve({"capture.pulses": 20_000, "simulation.faults.replay": True}), Event()

    def listener(event):
        if event == {"event": "rf", "on": False}:
            stop.set()

    taken = acquire(bench.config, tmp_path / "a.h5", stop=stop, listener=listener)
    assert (stop.is_set(), taken.pulses, taken.complete) == (True, 20_000, True)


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
        assert f"{3000 - recording.pulses} captured pulses are left" in ran.stderr
    assert fetch(bench.config, tmp_path / "b.h5").pulses == 3000


def test_an_existing_file_is_kept(cli, small, tmp_path):
    (tmp_path / "a.h5").write_text("precious")
    assert "--overwrite" in cli("acquire", small, "-o", "a.h5", "--simulate", fails=True).stderr
    assert (tmp_path / "a.h5").read_text() == "precious"
