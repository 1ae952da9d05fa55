import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")

# A shell's background job ignores these, and so would the commands that the tests interrupt.
for name in ("SIGINT", "SIGQUIT"):
    if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_IGN:
        signal.signal(number, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def _own_state_folder(tmp_path_factory):
    """Notes of unsaved bursts stay out of the user's home."""
    os.environ["XDG_STATE_HOME"] = str(tmp_path_factory.mktemp("state"))


class Outcome(subprocess.CompletedProcess):
    @property
    def events(self):
        return [json.loads(line) for line in self.stdout.splitlines()]

    @property
    def result(self):
        return self.events[-1]


@pytest.fixture
def cli(tmp_path):
    """Run `radar-daq` in a scratch folder as a user would. `fails` expects one clear message."""

    def run(*arguments, fails=False, **options):
        done = subprocess.run(
            [sys.executable, "-m", "radar_daq", *map(str, arguments)],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            timeout=300,
            **options,
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert (done.returncode != 0) == fails, done.stdout + done.stderr
        return Outcome(done.args, done.returncode, done.stdout, done.stderr)

    return run


@pytest.fixture(scope="session")
def measured():
    """The folder of other people's recordings."""
    if not (folder := os.environ.get("RADAR_DAQ_TEST_DATA")):
        pytest.skip("RADAR_DAQ_TEST_DATA does not name the folder of measured recordings")
    return Path(folder).resolve()
