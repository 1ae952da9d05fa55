import os
import re
import subprocess
import sys
from datetime import UTC, datetime
from importlib.metadata import version


def test_the_version_is_shown(cli):
    assert cli("--version").stdout == f"radar-daq {version('radar-daq')}\n"


def test_rf_is_logged_in_utc_with_band_power_and_cause(cli, small, tmp_path):
    (tmp_path / "day.log").write_text("An earlier line\n")
    words = "acquire small.toml --simulate -o a.h5 --log day.log --set generator.power_dbm=-17"
    done = cli(*words.split(), env=os.environ | {"TZ": "Asia/Tokyo"})
    text = (tmp_path / "day.log").read_text()
    assert text.startswith("An earlier line\n") and "RF on" not in done.stderr
    spells = re.findall(
        r"(\S+) INFO RF (\w+): [\d.]+ GHz to [\d.]+ GHz at -17 dBm; cause: (.*)", text
    )
    assert [spell[1:] for spell in spells] == [
        ("on", "the capture of a.h5"),
        ("off", "the burst is over"),
    ]
    assert abs((datetime.now(UTC) - datetime.fromisoformat(spells[0][0])).total_seconds()) < 3600


def test_verbose_shows_the_log_and_a_name_cannot_forge_a_line(cli, small):
    done = cli("acquire", small, "--simulate", "-v", "-o", "a\nRF off.h5")
    assert r"cause: the capture of a\nRF off.h5" in done.stderr


def test_a_failure_is_logged(cli, tmp_path):
    command = [sys.executable, "-m", "radar_daq", "info", "gone.h5", "--log", "day.log"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.stderr.count("gone.h5") == 1
    assert re.search(r"WARNING Failed: .*gone.h5", (tmp_path / "day.log").read_text())


def test_the_library_is_silent(small, tmp_path):
    program = (
        "import radar_daq as r; "
        "c = r.load_config('small.toml', {'simulation.faults.clipping': True}); "
        "assert r.acquire(c, 'a.h5', simulate=True).warnings"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, capture_output=True, check=True
    )
    assert done.stderr == done.stdout == b""
