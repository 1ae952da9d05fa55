import hashlib

import numpy as np
from scipy.io import savemat

from radar_daq import describe

from ..recordings import ECHO, FREQUENCIES_HZ, RADAR, RANGE_M, assert_echo, imported


def test_joined_files_with_parts_and_axes_in_variables(tmp_path):
    files = [tmp_path / "b.mat", tmp_path / "a.mat"]
    for file, rows in zip(files, (slice(4), slice(4, 6)), strict=True):
        part, falling_ghz = ECHO[rows, ::-1].T, FREQUENCIES_HZ[::-1] / 1e9
        degrees = (np.arange(357.0, 363) % 360)[rows]
        axes = {"f": falling_ghz, "t": RANGE_M[rows], "az": degrees}
        savemat(file, {"d": {"re": part.real, "im": part.imag, **axes}})
    names = {"variable": "d.re", "imaginary": "d.im", "frequencies": "d.f", "times": "d.t"}
    made, history = imported(files, **names, angles="d.az", angle_unit="deg", frequency_unit="GHz")
    assert_echo(history)
    assert made.assumptions == ()
    np.testing.assert_allclose(history.times_s, RANGE_M)
    np.testing.assert_allclose(np.degrees(history.angles_rad), np.arange(357, 363))
    sums = [each["sha256"] for each in describe(made.path)["origin"]["files"]]
    assert sums == [hashlib.sha256(file.read_bytes()).hexdigest() for file in files]


def test_a_clock_that_starts_again_begins_a_burst(tmp_path):
    np.savez(tmp_path / "x.npz", echo=ECHO, t=np.arange(6) / 100)
    radar = RADAR | {"prf_hz": None}
    made, history = imported([tmp_path / "x.npz"] * 3, **radar, times="t")
    assert describe(made.path)["bursts"] == 3
    np.testing.assert_allclose(history.times_s, np.arange(18) / 100)
