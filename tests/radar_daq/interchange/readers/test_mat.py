import struct

import h5py
import pytest
from scipy.io import savemat

from radar_daq import RadarDaqError

from ...recordings import ECHO, RADAR, assert_echo, imported
from ..containers import mat_73


def test_a_matrix_in_a_cell_of_version_7_3_is_not_passed_over_silently(tmp_path):
    mat_73(path := tmp_path / "x.mat", {"#refs#/a": 2 * ECHO, "run/echo": ECHO})
    with h5py.File(path, "r+") as file:
        file.create_dataset("sweeps", data=[[file["#refs#/a"].ref]], dtype=h5py.ref_dtype)
    for variable in (None, "sweeps{1}"):
        with pytest.raises(RadarDaqError, match=r"cells.*-v7.*can name: run\.echo\.$"):
            imported(path, **RADAR, variable=variable)
    assert_echo(imported(path, **RADAR, variable="run.echo")[1])


def test_a_wrong_type_in_a_mat_file_does_not_crash_scipy(tmp_path):
    savemat(tmp_path / "x.mat", {"echo": ECHO})
    content = (tmp_path / "x.mat").read_bytes()
    for old, new in [((9, 768), (14, 768)), ((6, 16), (2**30, 2**30))]:
        changed = content.replace(struct.pack("<II", *old), struct.pack("<II", *new))
        (tmp_path / "x.mat").write_bytes(changed)
        with pytest.raises(RadarDaqError, match="damaged"):
            imported(tmp_path / "x.mat", **RADAR)
