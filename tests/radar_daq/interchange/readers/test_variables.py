import h5py
import numpy as np
import pytest
from scipy.io import savemat

from radar_daq import RadarDaqError

from ...recordings import ECHO, RADAR, assert_echo, imported
from ..containers import mat_73


def hdf5(path, variables):
    with h5py.File(path, "w") as file:
        file.create_group("run").update(variables)


WRITERS = {
    "4.mat": lambda path, variables: savemat(path, variables, format="4"),
    "5.mat": lambda path, variables: savemat(path, {"run": {"about": "x", "in": variables}}),
    "7.mat": lambda path, variables: savemat(path, variables, do_compression=True),
    "73.mat": mat_73,
    "x.npy": lambda path, variables: np.save(path, variables["echo"]),
    "x.npz": lambda path, variables: np.savez_compressed(path, **variables),
    "x.h5": hdf5,
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("axis", [0, 1])
def test_each_container_with_either_pulse_axis(tmp_path, name, axis):
    WRITERS[name](tmp_path / name, {"echo": ECHO.T if axis else ECHO})
    made, history = imported(tmp_path / name, **RADAR, domain="frequency", pulse_axis=axis)
    assert_echo(history)
    assert made.assumptions == ()
    np.testing.assert_allclose(history.times_s, np.arange(6) / 100)


@pytest.mark.parametrize("name", WRITERS)
def test_a_truncated_or_damaged_file_gets_a_message(tmp_path, name):
    path = tmp_path / name
    WRITERS[name](path, {"echo": ECHO[:2]})
    content = path.read_bytes()
    for length in (3, len(content) // 2, len(content) - 9):
        path.write_bytes(content[:length])
        with pytest.raises(RadarDaqError, match=name):
            imported(path, **RADAR)
