import gzip
from pathlib import Path

import pytest

from radar_daq import RadarDaqError
from radar_daq._interchange._readers import natural_order

from ...recordings import (
    ECHO,
    RADAR,
    imported,
)


@pytest.mark.parametrize("name", ["x.sigmf.gz", "x.sigmf.zip", "x.mat.xz"])
def test_a_packed_file_is_not_taken_for_raw_binary(tmp_path, name):
    (tmp_path / name).write_bytes(gzip.compress(ECHO.tobytes()))
    with pytest.raises(RadarDaqError, match="Unpack it"):
        imported(tmp_path / name, **RADAR)


@pytest.mark.parametrize(
    "names",
    [
        "scan1 scan2 Scan10",
        "scan-1 scan-2 scan-10",
        "az-10 az-2.5 az0 az+1.25 az1.5 az10",
        "az_-10 az_-2",
        "2025-01-02 2025-01-10 2025-02-01",
    ],
)
def test_natural_order(names):
    files = [Path(f"{name}.s1p") for name in names.split()]
    assert natural_order(files[::-1]) == files
