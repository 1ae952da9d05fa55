"""A day's work on one server: does it grow, and how soon does a stop switch RF off?"""

import json
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any
from urllib.request import ProxyHandler, build_opener

import psutil

from radar_daq import example_path

from .harness import Row

CAPTURES, STRETCH, IMAGE_EVERY, STOPS = 200, 20, 10, 20
SETTINGS = ("capture.pulses=64", "simulation.realtime=true", "simulation.faults.replay=true")
MOST_GROWTH_MB = 20

_open = build_opener(ProxyHandler({})).open


def run() -> Iterator[Row]:
    settings = [f"--set={setting}" for setting in SETTINGS]
    with (
        tempfile.TemporaryDirectory() as folder,
        _command("sim", example_path("ship"), *settings) as (_, bench),
        _command("serve", bench["config"], "--port=0", f"--data={folder}") as (process, server),
    ):
        api, usages = f"{server['url']}/api", []
        for count in range(1, CAPTURES + 1):
            taken = _result(api, "acquisitions", {"image": count % IMAGE_EVERY == 0})
            _call(api, "recordings")
            if taken["image_job"]:
                _ended(api, taken["image_job"])
            usages.append(_usage(process))
        yield from _growth(usages)
        slowest_s = max(_stop_s(api, bench["generator"], taken["recording"]) for _ in range(STOPS))
        yield Row(
            "POST /api/stop to RF off, while capturing and imaging",
            f"{1000 * slowest_s:.0f} ms, the slowest of {STOPS}",
            "within 1 s",
            slowest_s < 1,
        )


def _growth(usages: list[dict[str, float]]) -> Iterator[Row]:
    """Medians over a stretch of captures: the second, once all is warm, and the last."""
    # The threads that answer requests come and go, and so does an instrument's link.
    for what, allowed in {"memory (MB)": MOST_GROWTH_MB, "threads": 2, "open files": 2}.items():
        values = [usage[what] for usage in usages]
        early, late = median(values[STRETCH : 2 * STRETCH]), median(values[-STRETCH:])
        yield Row(
            f"The server's {what} over {CAPTURES} captures",
            f"{early:.0f} early, {late:.0f} at the end (medians of {STRETCH})",
            f"grows by at most {allowed}",
            late - early <= allowed,
        )


def _usage(server: psutil.Process) -> dict[str, float]:
    """With the imaging process and the watchdog."""
    family = [server, *server.children(recursive=True)]
    files = psutil.Process.num_handles if psutil.WINDOWS else psutil.Process.num_fds
    return {
        "memory (MB)": sum(each.memory_info().rss for each in family) / 1e6,
        "threads": sum(each.num_threads() for each in family),
        "open files": sum(map(files, family)),
    }


def _stop_s(api: str, generator: str, recording: str) -> float:
    """From sending the request until the generator, on a link of our own, says that RF is off."""
    _, host, port, _ = generator.split("::")
    with socket.create_connection((host, int(port))) as link, link.makefile() as replies:

        def await_rf(state: str) -> None:
            while link.send(b":OUTP?\n") and replies.readline().strip() != state:
                time.sleep(0.002)

        job = _call(api, "acquisitions", {"settings": {"capture.pulses": 50_000}})["id"]
        _call(api, f"recordings/{recording}/images", {})
        await_rf("1")
        start_s = time.perf_counter()
        _call(api, "stop", {})
        await_rf("0")
        stop_s = time.perf_counter() - start_s
    _ended(api, job, "cancelled")
    return stop_s


@contextmanager
def _command(*arguments: str | Path) -> Iterator[tuple[psutil.Process, Any]]:
    command = [sys.executable, "-m", "radar_daq", *arguments, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            yield psutil.Process(process.pid), json.loads(process.stdout.readline())
        finally:
            process.terminate()


def _call(api: str, route: str, request: Any = None) -> Any:
    body = None if request is None else json.dumps(request).encode()
    with _open(f"{api}/{route}", body) as reply:
        return json.load(reply)


def _result(api: str, route: str, request: Any) -> Any:
    return _ended(api, _call(api, route, request)["id"])


def _ended(api: str, job: str, state: str = "done") -> Any:
    with _open(f"{api}/jobs/{job}/events") as events:
        last = json.loads(events.read().rpartition(b"data: ")[2])
    if last["state"] != state:
        raise RuntimeError(f"A job ended as {last}")
    return last["result"]
