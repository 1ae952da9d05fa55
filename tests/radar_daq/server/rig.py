"""A small, quick bench, and a client that waits for jobs."""

import json
import os
import socket
import subprocess
import sys
import time
import tomllib
from contextlib import contextmanager, suppress

import httpx
import psutil

from radar_daq import Config
from radar_daq._acquisition import pointed_at, simulated_bench
from radar_daq._config import validate
from radar_daq._server import Station, serving

TARGET_M = 150
CONFIG = f"""
[waveform]
kind = "lfmcw"
carrier_hz = "10 GHz"
bandwidth_hz = "100 MHz"
prf_hz = 1000
settling_s = "0.1 ms"

[capture]
pulses = 32
near_m = 120
far_m = 200

[generator]
power_dbm = -20
max_power_dbm = 0

[imaging]
align = "none"
autofocus = "none"
former = "range-doppler"

[simulation]
realtime = true
receiver_gain_db = 80
scene = {{ shape = "point", range_m = {TARGET_M} }}
"""
# Ten minutes: no test waits for its end.
LONG = {"settings": {"capture.pulses": 600_000}}
PATIENCE_S = 120


def small_config(changes=None):
    return validate(Config, tomllib.loads(CONFIG), "test").changed(changes or {})


def until(condition):
    deadline_s = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline_s, "it never happened"
        time.sleep(0.05)
    return value


class Api(httpx.Client):
    def __init__(self, url, **options):
        super().__init__(base_url=f"{url}/api", timeout=PATIENCE_S, trust_env=False, **options)
        self.url = url

    def read(self, path, **query):
        return self.get(path, params=query).raise_for_status().json()

    def start(self, path, request=None):
        reply = self.post(path, json=request or {})
        assert reply.status_code == 202, reply.text
        return reply.json()["id"]

    def ended(self, job, state="done"):
        until(lambda: self.read(f"jobs/{job}")["state"] not in ("queued", "running"))
        info = self.read(f"jobs/{job}")
        assert info["state"] == state, info
        return info

    def result(self, path, request=None):
        return self.ended(self.start(path, request))["result"]

    def capturing(self, request=LONG):
        """Start a capture, and return its job once the digitizer has some pulses."""
        job = self.start("acquisitions", request)
        until(lambda: self.read(f"jobs/{job}")["progress"])
        return job

    def rest(self):
        self.post("stop").raise_for_status()
        until(lambda: not self.read("jobs"))


class Rack:
    """Simulated instruments that outlive a server, with a link of our own to the generator."""

    def __init__(self, config, bench):
        self.config = pointed_at(config, bench)
        _, self._host, self._port, _ = bench.addresses["generator"].split("::")

    def ask(self, message):
        with socket.create_connection((self._host, self._port)) as link, link.makefile() as lines:
            link.sendall(f"{message}\n".encode())
            return lines.readline().strip()

    @property
    def rf_on(self):
        return self.ask(":OUTP?") == "1"


@contextmanager
def rack_of(changes=None):
    config = small_config(changes)
    with simulated_bench(config) as bench:
        yield Rack(config, bench)


@contextmanager
def served(config, folder, *, simulate=False, token=None):
    station = Station(config, folder, simulate=simulate)
    with serving(station, "127.0.0.1", 0, token) as url, Api(url) as api:
        api.folder, api.station = folder, station
        yield api


@contextmanager
def running(*arguments, **options):
    """`radar-daq --json` as a process, which is killed if it outlasts the block."""
    command = [sys.executable, "-m", "radar_daq", *map(str, arguments), "--json"]
    quiet = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=quiet, **options) as process:
        try:
            yield process, map(json.loads, process.stdout)
        finally:
            process.kill()


def kill_and_outlive(process):
    """Kill it without warning, and wait until its children have gone too."""
    children = psutil.Process(process.pid).children(recursive=True)
    assert children
    process.kill()
    process.wait()
    until(lambda: not any(map(_is_alive, children)))


def _is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False
