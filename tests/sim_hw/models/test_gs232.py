"""The simulated GS-232, with Hamlib as a client."""

import shutil
import subprocess
import sys
from contextlib import closing

import pytest

from instruments import driver
from sim_hw import Simulation
from sim_hw._models import Gs232
from sim_hw._rack import Rack
from sim_hw._serial import open_line

on_a_pty = pytest.mark.skipif(sys.platform == "win32", reason="needs a pty")


@on_a_pty
@pytest.mark.skipif(not shutil.which("rotctl"), reason="Hamlib's rotctl is not installed")
@pytest.mark.parametrize(("model", "number"), [("A", "601"), ("B", "603")])
def test_hamlib_points_the_rotator(model, number):
    rack = Rack(Simulation())
    with closing(open_line(Gs232(rack, model), rack)) as line:
        command = ["rotctl", "-m", number, "-r", line.address, "-C", "timeout=5000"]
        subprocess.run([*command, "P", "123", "45"], check=True, timeout=60)
        with driver("positioner", "gs232")(line.address, timeout_s=20) as ours:
            assert ours.connect().model == f"GS-232{model}"
            assert ours.position_deg() == (123, 45)
            ours.move_to(7, 80)
        answer = subprocess.check_output([*command, "p"], text=True, timeout=60)
    assert [float(angle) for angle in answer.split()] == [7, 80]
