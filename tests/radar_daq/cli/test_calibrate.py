import os
import signal
import subprocess
import sys

import pytest

from radar_daq import read_calibration

from ..calibration.rig import bench


@pytest.fixture
def config_file(tmp_path):
    (path := tmp_path / "bench.toml").write_text(bench("lfmcw").to_toml())
    return path


def test_the_command_prompts_and_reports_a_failed_limit(cli, config_file, tmp_path):
    strict = ("--set", "calibration.limits.snr_db=120", "--json")
    arguments = ("calibrate", config_file, "-o", "cal.h5", "--simulate", *strict)
    done = cli(*arguments, input="\n\n", fails=True)
    assert [e["scene"] for e in done.events if e.get("event") == "prompt"] == ["empty", "reference"]
    assert "0.15 m sphere with its centre 5 m from the antenna" in done.stderr
    assert "outside its limits: SNR" in done.stderr
    assert not read_calibration(tmp_path / "cal.h5").passed
    assert (tmp_path / "cal.png").stat().st_size > 20_000


def test_without_a_terminal_the_command_asks_for_yes(cli, config_file):
    done = cli("calibrate", config_file, "-o", "cal.h5", "--simulate", input="", fails=True)
    assert "pass --yes" in done.stderr


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_ends_a_prompt(config_file, tmp_path):
    command = [
        sys.executable,
        "-m",
        "radar_daq",
        "calibrate",
        config_file,
        "-o",
        "c.h5",
        "--simulate",
    ]
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as process:
        assert "RF is off" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) != 0
        assert "Stopped, so no calibration" in process.stderr.read()
