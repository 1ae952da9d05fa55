"""Batches in real processes, some of which are killed."""

import json
import multiprocessing
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from types import ModuleType

import psutil
import pytest

from radar_daq._batch import _cluster, reprocess
from radar_daq._errors import RadarDaqError
from radar_daq._imaging._file import read_image
from radar_daq._imaging._recipe import Recipe

from .scenes import STILL, mover, record

COUNT = 4


@pytest.fixture
def disk(tmp_path):
    (folder := tmp_path / "disk").mkdir()
    for number in range(COUNT):
        record(folder / f"{number}.h5", mover(32, 32))
    return folder


@contextmanager
def running(*arguments, **options):
    with subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **options) as process:
        try:
            yield process
        finally:
            process.kill()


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


def test_a_cluster_finishes_though_a_worker_is_killed_midway(disk, tmp_path):
    distributed = pytest.importorskip("distributed")
    for number in range(COUNT, COUNT + 2):
        record(disk / f"{number}.h5", mover(32, 32))
    contact = tmp_path / "scheduler.json"
    shared = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    shared += ("--scheduler-file", contact)
    alone = ("--no-nanny", "--nthreads", 1, "--local-directory", tmp_path)
    with ExitStack() as stack:
        stack.enter_context(running("distributed.cli.dask_scheduler", *shared, "--port", 0))
        workers = [
            stack.enter_context(
                running("distributed.cli.dask_worker", *shared, *alone, "--name", n)
            )
            for n in "ab"
        ]
        client = stack.enter_context(distributed.Client(scheduler_file=str(contact), timeout=120))
        client.wait_for_workers(2, timeout=120)
        interrupted = []

        def kill_a_busy_worker(event):
            if event.get("done") == 1:
                names = client.run(lambda dask_worker: dask_worker.name)
                address, tasks = max(client.processing().items(), key=lambda item: len(item[1]))
                workers["ab".index(names[address])].kill()
                interrupted.extend(tasks)

        options = {"scheduler": client.scheduler.address, "listener": kill_a_busy_worker}
        batch = reprocess(disk, tmp_path / "out", changes=STILL, **options)
        assert interrupted
        assert len(client.nthreads()) == 1

    assert len(batch.outcomes) == COUNT + 2
    for outcome in batch.outcomes:
        assert read_image(outcome.image).recording.name == outcome.name
    assert list((tmp_path / "out").glob(".*.part.*")) == []


def test_a_scheduler_that_does_not_answer_is_named(disk, tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(_cluster, "CONNECT_TIMEOUT_S", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(RadarDaqError, match=f"No Dask scheduler answers at {address}"):
            reprocess(disk, tmp_path / "out", scheduler=address)
