import json
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import replace

import pytest
import pyvisa
from typer.testing import CliRunner

import processing
from radar_daq import calibrate, example_path, load_config
from radar_daq._acquisition import pointed_at, simulated_bench
from radar_daq._cli import app

from .calibration import rig
from .scenes import mover, record
from .targets import troubled
from .verdicts import doubted


@pytest.fixture
def recording(tmp_path):
    return record(tmp_path / "pass.h5", mover())


@pytest.fixture
def drawn(monkeypatch):
    """Every figure that is saved, as it then stands."""
    from matplotlib.figure import Figure

    figures, save = [], Figure.savefig

    def keep(figure, *arguments, **options):
        figures.append(figure)
        save(figure, *arguments, **options)

    monkeypatch.setattr(Figure, "savefig", keep)
    return figures


@pytest.fixture
def no_pictures(monkeypatch):
    """Drawing takes longer than focusing a small scene."""
    monkeypatch.setattr("radar_daq._plots.draw_picture", lambda _, path: path.touch())


@pytest.fixture
def all_doubtful(monkeypatch):
    """Every image that this process makes is doubtful."""
    image_target, focus = processing.image_target, processing.focus
    monkeypatch.setattr(processing, "image_target", lambda *a, **k: doubted(image_target(*a, **k)))
    monkeypatch.setattr("radar_daq._imaging._trials.focus", lambda *a, **k: doubted(focus(*a, **k)))


@pytest.fixture
def all_troubled(monkeypatch):
    """Every image that this process makes has three targets. Gives the options of each."""
    image_target, asked = processing.image_target, []

    def image_any_target(history, options, **others):
        asked.append(options)
        return troubled(image_target(history, replace(options, target=1), **others))

    monkeypatch.setattr(processing, "image_target", image_any_target)
    return asked


@pytest.fixture
def run_command(tmp_path, monkeypatch, no_pictures):
    """In this process, which has the libraries loaded already."""
    monkeypatch.chdir(tmp_path)

    def run_command(*arguments):
        done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return json.loads(done.stdout.splitlines()[-1]) if "--json" in arguments else done.stdout

    return run_command


@pytest.fixture
def no_report(monkeypatch):
    """Drawing takes longer than calibrating."""
    monkeypatch.setattr("radar_daq._plots.draw_report", lambda *a: a[-1].touch())


@pytest.fixture(scope="session")
def calibration_run(tmp_path_factory):
    """A calibration of the LFMCW bench."""
    return calibrate(rig.bench("lfmcw"), tmp_path_factory.mktemp("run") / "cal.h5", simulate=True)


@pytest.fixture(scope="session")
def corner(tmp_path_factory):
    """A recording of an 8 cm trihedral at 6.8 m on that bench."""
    path = tmp_path_factory.mktemp("corner") / "corner.h5"
    return rig.record(rig.bench("lfmcw"), path, shape="trihedral", size_m=0.08, range_m=6.8)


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
