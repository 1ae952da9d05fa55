"""However a capture ends, RF is off and each captured pulse is saved or can be fetched."""

import random
import shutil
import signal
import threading
import time
from contextlib import suppress

import numpy as np
import pytest

from radar_daq import RadarDaqError, StopRequest, acquire, fetch, open_recording

from .rig import LARGE, PATIENCE_S, all_of, fill_disk, posix

BURSTS = {"capture.pulses": 300, "capture.burst_pulses": 100}


def until_words(process, words):
    while words not in (message := process.until(event="warning")["message"]):
        pass
    return message


@pytest.fixture
def stalled(serve, launch, through):
    """`acquire`, stopped by Ctrl-C while the digitizer is silent amid the download."""
    bench = serve(LARGE)
    cable = through(bench, "digitizer", hold_after_bytes=8_000_000)
    process = launch("acquire", bench.path, "-o", "a.h5")
    process.until(event="saved")
    assert cable.holding.wait(PATIENCE_S)
    process.send_signal(signal.SIGINT)
    assert "Ctrl-\\ leaves them" in until_words(process, "Wait while the last")
    return bench, cable, process


@posix
def test_no_number_of_ctrl_cs_ends_a_download(stalled, tmp_path):
    _, cable, process = stalled
    time.sleep(1.1)  # closer signals count as one
    for number in (signal.SIGINT, signal.SIGINT, signal.SIGTERM):
        process.send_signal(number)
    until_words(process, "Wait while the last")
    cable.released.set()
    assert process.until(complete=True)["pulses"] == 20_000
    assert len(all_of(tmp_path / "a.h5").samples) == 20_000


@posix
def test_the_quit_key_abandons_a_download_and_says_what_it_leaves(stalled, cli, tmp_path):
    bench, cable, process = stalled
    process.send_signal(signal.SIGQUIT)
    result = process.until(complete=False)
    assert process.wait(PATIENCE_S) != 0
    assert result["unsaved"] == 20_000 - result["pulses"] > 0
    assert f"{result['unsaved']} captured pulses are left" in process.stderr.read()

    cable.released.set()
    assert cli("fetch", bench.path, "-o", "b.h5", "--json").result["complete"]
    part, whole = all_of(tmp_path / "a.h5"), all_of(tmp_path / "b.h5")
    assert np.array_equal(part.samples, whole.samples[: result["pulses"]])


def replace_with_text(path):
    path.with_name("other").write_text("mine")
    path.with_name("other").replace(path)


def block_folder(path):
    shutil.rmtree(path.parent)
    path.parent.write_text("not a folder")


@posix
@pytest.mark.parametrize("saved", [100, 300])
@pytest.mark.parametrize(
    ("mishap", "folder"),
    [
        (lambda path: path.unlink(), "day"),
        (replace_with_text, "day"),
        (lambda path: shutil.rmtree(path.parent), "day"),
        (block_folder, "home"),
    ],
    ids=["deleted", "replaced", "folder-deleted", "folder-blocked"],
)
def test_a_live_file_that_goes_is_saved_elsewhere(
    serve, tmp_path, monkeypatch, mishap, folder, saved
):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    path = tmp_path / "day/a.h5"

    def listener(event):
        if event == {"event": "saved", "pulses": saved}:
            mishap(path)

    taken = acquire(serve(BURSTS).config, path, listener=listener)
    assert taken.path == tmp_path / folder / "a-rescued.h5"
    assert f"is now {taken.path}" in " ".join(taken.warnings)
    with open_recording(taken.path) as recording:
        assert (len(recording.read().samples), recording.ending) == (300, "complete")
    assert mishap is not replace_with_text or path.read_text() == "mine"


def test_a_name_that_is_taken_during_the_first_burst_costs_nothing(serve, tmp_path):
    path = tmp_path / "a.h5"
    taken = acquire(serve().config, path, listener=lambda _: path.write_text("mine"))
    assert (len(all_of(taken.path).samples), path.read_text()) == (64, "mine")


def test_overwrite_refuses_a_file_that_is_being_recorded(serve, cli, small, tmp_path):
    said = []

    def listener(event):
        if event["event"] == "saved" or event.get("on"):
            rival = cli("acquire", small, "-o", "a.h5", "--simulate", "--overwrite", fails=True)
            said.append("being recorded" in rival.stderr)

    config = serve().config
    assert acquire(config, tmp_path / "a.h5", listener=listener).path == tmp_path / "a.h5"
    assert said == [True, True]
    assert acquire(config, tmp_path / "a.h5", overwrite=True).complete


@posix
@pytest.mark.parametrize("seed", [0, 1, 5, 23])
def test_random_mishaps(serve, through, small_blocks, tmp_path, monkeypatch, seed):
    rng = random.Random(seed)
    bench = serve(BURSTS | {"simulation.realtime": seed % 2 == 1})
    cables = {role: through(bench, role) for role in ("generator", "awg", "digitizer")}
    for run in range(5):
        path, stop = tmp_path / f"{run}/pass.h5", rng.choice([None, StopRequest()])
        cables["digitizer"].sent.clear()
        with monkeypatch.context() as patch:
            mishaps = [
                *(cable.drop for cable in cables.values()),
                lambda: fill_disk(patch, rng.randrange(400_000)),
                lambda: bench.ask("generator", ":FREQ 12e9;*OPC?"),
                lambda path=path: path.unlink(missing_ok=True),
                *([stop.set, stop.abandon] if stop else [lambda: signal.raise_signal(2)] * 2),
            ]
            due = {rng.randrange(25): rng.choice(mishaps) for _ in range(3)}
            _capture_with(due, bench.config, path, stop)
        assert not bench.rf_on

        # What was captured, by the digitizer's own account.
        bursts = cables["digitizer"].sent.count(b":SING")
        last = int(bench.ask("digitizer", ":STOP;:WAV:SEGM:COUN?"))
        captured = 100 * (bursts - 1) + last if bursts else 0
        saved = _most_pulses(path.parent)
        if saved < captured:
            assert fetch(bench.config, path.with_name("fetched.h5")).pulses == captured
        assert _most_pulses(path.parent) == captured
        with pytest.raises(RadarDaqError, match=r"nothing to fetch|is empty"):
            fetch(bench.config, path.with_name("again.h5"))


def _capture_with(mishaps, config, path, stop):
    """Each mishap strikes at the event whose number is its key."""
    events, mutex = [], threading.Lock()

    def listener(event):
        with mutex:
            mishaps.get(len(events), list)()
            events.append(event)

    with suppress(RadarDaqError, KeyboardInterrupt):
        acquire(config, path, stop=stop, listener=listener)


def _most_pulses(folder):
    return max((len(all_of(path).samples) for path in folder.glob("*.h5")), default=0)
