"""Another package's driver, found through an entry point."""

import subprocess
import sys

import pytest

from instruments import InstrumentError, driver
from radar_daq._acquisition import acquire, pointed_at
from radar_daq._config import load_config
from radar_daq._store import open_recording

MODULE = """
from instruments import Identity, Positioner

class Crank(Positioner):
    tolerance_deg = 1.0
    angle_deg = 0.0

    def connect(self): return Identity("Acme", "Crank", "7", "1.0")
    def close(self): pass
    def move_to(self, azimuth_deg, elevation_deg=None): self.angle_deg = azimuth_deg + 0.25
    def arrived(self): return True
    def position_deg(self): return self.angle_deg, None
    def stop(self): pass

class Unfinished(Positioner): pass
"""
ENTRY_POINTS = """
[radar_daq.positioner]
crank = acme_crank:Crank
unfinished = acme_crank:Unfinished
esp300 = acme_crank:Crank
[radar_daq.awg]
crank = acme_crank:Crank
vendor = acme_vendor_library:Awg
"""
CONFIG = """
waveform = {kind = "lfmcw", carrier_hz = 1e10, bandwidth_hz = 1e8, prf_hz = 1e3, settling_s = 1e-4}
capture = {pulses = 1, near_m = 100, far_m = 200}
scan = {start_deg = 0, stop_deg = 2, step_deg = 1}
"""


@pytest.fixture(autouse=True)
def installed(tmp_path, monkeypatch):
    (tmp_path / "acme_crank.py").write_text(MODULE)
    (record := tmp_path / "acme_crank-1.0.dist-info").mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: acme-crank\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text(ENTRY_POINTS)
    monkeypatch.syspath_prepend(tmp_path)


def test_a_plug_in_takes_part_in_a_capture(lab, tmp_path):
    positioner = f"positioner = {{driver = 'crank', address = '{tmp_path}', settling_s = 0}}"
    (tmp_path / "bench.toml").write_text(CONFIG + positioner)
    acquire(pointed_at(load_config(tmp_path / "bench.toml"), lab().bench), tmp_path / "scan.h5")
    with open_recording(tmp_path / "scan.h5") as recording:
        assert recording.header.instruments["positioner"]["maker"] == "Acme"
        assert recording.angle_rad * 57.29578 == pytest.approx([0.25, 1.25, 2.25])


def test_a_plug_in_cannot_displace_one_of_ours():
    assert driver("positioner", "esp300").__module__.startswith("instruments.")


@pytest.mark.parametrize(
    ("role", "name", "message"),
    [
        ("positioner", "crnak", "'crnak' is unknown. Choose from: crank, esp300, gs232, unfin"),
        ("positioner", "unfinished", "does not implement instruments.Positioner"),
        ("awg", "crank", "does not implement instruments.Awg"),
        ("awg", "vendor", "cannot be loaded: No module named 'acme_vendor_library'"),
        ("mixer", "crank", "The roles are: awg, generator, digitizer, positioner"),
    ],
)
def test_a_driver_that_cannot_be_had_is_explained(role, name, message):
    with pytest.raises(InstrumentError, match=message):
        driver(role, name)


def test_naming_a_driver_loads_no_library_for_its_link():
    program = (
        "import sys, instruments; instruments.driver('awg', 'm8190a')('');"
        "print({'pyvisa', 'serial'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
