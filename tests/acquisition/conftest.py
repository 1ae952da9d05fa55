import json
import subprocess
import sys
from contextlib import ExitStack

import pytest
import pyvisa

from radar_daq._config import load_config
from radar_daq._examples import example_path
from radar_daq._simulation import pointed_at, simulated_bench

SMALL = """
[waveform]
kind = "lfmcw"
carrier_hz = "10 GHz"
bandwidth_hz = "100 MHz"
prf_hz = 2000
settling_s = "50 us"

[capture]
pulses = 64
near_m = 250
far_m = 350

[generator]
power_dbm = -10
"""


@pytest.fixture
def small(tmp_path):
    """A configuration file whose capture is quick. Its scene is one point at 300 m."""
    (path := tmp_path / "small.toml").write_text(SMALL)
    return path


@pytest.fixture
def example():
    return lambda name, changes=None: load_config(example_path(name), changes)


class Served:
    """A simulated bench that outlives the program under test, and a second pair of eyes on it."""

    def __init__(self, config, bench, path):
        self.config, self.addresses, self.path = pointed_at(config, bench), bench.addresses, path
        path.write_text(self.config.to_toml())

    def ask(self, role, query):
        with pyvisa.ResourceManager("@py").open_resource(
            self.addresses[role], read_termination="\n", write_termination="\n", timeout=20_000
        ) as link:
            return link.query(query)

    @property
    def rf_on(self):
        return bool(int(self.ask("generator", ":OUTP?")))


@pytest.fixture
def serve(small, tmp_path):
    with ExitStack() as stack:

        def start(changes=None):
            config = load_config(small, changes)
            bench = stack.enter_context(simulated_bench(config))
            return Served(config, bench, tmp_path / "served.toml")

        yield start


class Running(subprocess.Popen):
    def until(self, **wanted):
        """The first line of output that holds all these values."""
        for line in self.stdout:
            if wanted.items() <= (event := json.loads(line)).items():
                return event
        raise AssertionError(self.stderr.read())


@pytest.fixture
def launch(tmp_path):
    """Start `radar-daq ... --json` and go on."""
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "radar_daq", *map(str, arguments), "--json"]
            options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
            if sys.platform != "win32":
                options["process_group"] = 0  # as a shell's job, or the system may discard Ctrl-Z
            process = stack.enter_context(Running(command, cwd=tmp_path, text=True, **options))
            stack.callback(process.kill)
            return process

        yield start
