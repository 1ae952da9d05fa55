import socket
from contextlib import ExitStack

import pytest

from radar_daq import RadarDaqError, read_image, reprocess
from radar_daq._batch import _cluster

from ..scenes import STILL, mover, record
from .workers import COUNT, running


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
