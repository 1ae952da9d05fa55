"""Batches in real processes, some of which are killed."""

import json
import multiprocessing
import subprocess
import sys
import time
from types import ModuleType

import psutil

from radar_daq import Recipe, reprocess

from ..scenes import STILL
from .workers import COUNT, running


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_killed_run_leaves_no_worker_and_is_resumed(disk, tmp_path, cli):
    out, recipe = tmp_path / "out", tmp_path / "recipe.toml"
    recipe.write_text(Recipe(**STILL).to_toml())
    command = ("reprocess", disk, "-o", out, "--recipe", recipe, "--processes", 1, "--json")
    with running("radar_daq", *command, stdout=subprocess.PIPE) as run:
        next(line for line in run.stdout if json.loads(line).get("done") == 1)
        workers = psutil.Process(run.pid).children()
    wait_for(lambda: all(map(is_gone, workers)))
    finished = {path: path.stat().st_mtime_ns for path in out.glob("[0-9]-image.h5")}
    (out / ".3-image.0123abcd.part.h5").write_text("half")
    (disk / "bad.h5").write_text("no recording")

    result = cli(*command, fails=True).result
    assert (result["up_to_date"], result["made"]) == (len(finished), COUNT - len(finished))
    assert list(result["failures"]) == ["bad.h5"]
    assert finished[out / "0-image.h5"] == (out / "0-image.h5").stat().st_mtime_ns
    assert list(out.glob(".*.part.*")) == []


def test_a_worker_that_dies_costs_one_recording_and_none_runs_the_script(
    disk, tmp_path, monkeypatch
):
    script = ModuleType("__main__")
    script.__file__ = str(tmp_path / "script.py")
    (tmp_path / "script.py").write_text("raise SystemExit('run again')")
    monkeypatch.setitem(sys.modules, "__main__", script)

    def kill_once(event):
        if event.get("done") == 2:
            [worker] = multiprocessing.active_children()
            worker.kill()

    batch = reprocess(disk, tmp_path / "out", changes=STILL, processes=1, listener=kill_once)
    assert [outcome.status for outcome in batch.outcomes] == ["made", "made", "failed", "made"]
    assert "2.h5: its worker process died" in batch.outcomes[2].message
    assert multiprocessing.active_children() == []
