import pytest

from radar_daq import calibrate

from .rig import bench, record


@pytest.fixture
def no_report(monkeypatch):
    """Drawing takes longer than calibrating."""
    monkeypatch.setattr("radar_daq._calibration._picture.draw_report", lambda *a: a[-1].touch())


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """A calibration of the LFMCW bench."""
    return calibrate(bench("lfmcw"), tmp_path_factory.mktemp("run") / "cal.h5", simulate=True)


@pytest.fixture(scope="session")
def corner(tmp_path_factory):
    """A recording of an 8 cm trihedral at 6.8 m on that bench."""
    path = tmp_path_factory.mktemp("corner") / "corner.h5"
    return record(bench("lfmcw"), path, shape="trihedral", size_m=0.08, range_m=6.8)
