import pytest
import sigmf

from radar_daq import RadarDaqError

from ...recordings import (
    ECHO,
    assert_echo,
    imported,
)


def test_sigmf_from_the_reference_library(tmp_path):
    ECHO.astype("<c8").tofile(tmp_path / "x.sigmf-data")
    about = {"core:datatype": "cf32_le", "core:sample_rate": 1600}
    meta = sigmf.SigMFFile(data_file=tmp_path / "x.sigmf-data", global_info=about)
    meta.add_capture(0, {"core:frequency": 10e9})
    meta.tofile(tmp_path / "x.sigmf-meta")
    options = {"bandwidth_hz": 400e6, "prf_hz": 100, "domain": "frequency"}
    assert_echo(imported(tmp_path / "x.sigmf-meta", **options)[1])
    ECHO.conj().astype("<c8").tofile(tmp_path / "x.sigmf-data")
    with pytest.raises(RadarDaqError, match="checksum"):
        imported(tmp_path / "x.sigmf-data", **options)
