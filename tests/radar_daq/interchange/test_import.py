"""The rules that every format shares."""

import numpy as np
import pytest

from radar_daq import RadarDaqError, describe

from ..recordings import ECHO, FREQUENCIES_HZ, RADAR, RANGE_M, imported


def test_assumptions_are_said_aloud(tmp_path, cli):
    np.save(tmp_path / "x.npy", ECHO)
    done = cli("import", "x.npy", "-o", "r.h5", "--carrier=9.66ghz", "--bandwidth=4e8", "--prf=100")
    assert "6 pulses of 16 samples" in done.stdout
    assert "--pulse-axis" in done.stderr and "--domain" in done.stderr
    assert describe(tmp_path / "r.h5")["waveform"]["carrier_hz"] == 9.66e9


@pytest.mark.parametrize(
    ("variables", "options", "message"),
    [
        ({"a": ECHO, "b": ECHO.T}, {}, r"a \(6 x 16, complex\), b .*--variable"),
        ({"a": ECHO}, {"variable": "b"}, "no array of numbers called b.*holds a"),
        ({"a": np.where(np.eye(6, 16, -2), np.nan, ECHO)}, {}, "NaN.*pulse 2, sample 0"),
        ({"a": np.empty((0, 16))}, {}, "is empty"),
        ({"a": ECHO[0]}, {}, "--samples"),
        ({"a": np.array([{}])}, {}, "pickled"),
        ({"a": ECHO, "f": FREQUENCIES_HZ / 1e9}, {"frequencies": "f"}, "--frequency-unit"),
        ({"a": ECHO, "f": FREQUENCIES_HZ[1:]}, {"frequencies": "f"}, "15 frequencies do not fit"),
        ({"a": ECHO, "f": np.geomspace(1e9, 2e9, 16)}, {"frequencies": "f"}, "not evenly"),
        ({"a": ECHO, "z": RANGE_M}, {"angles": "z"}, "--angle-unit"),
        ({"a": ECHO, "t": -RANGE_M}, {"times": "t"}, "must rise"),
        ({"a": ECHO}, {"prf_hz": None}, "Give --prf"),
        ({"a": ECHO}, {"carrier_hz": "5.52"}, "units of --carrier"),
        ({"a": ECHO}, {"bandwidth_hz": "400 mhz"}, "milli or mega"),
        ({"a": ECHO}, {"byte_order": "big"}, "does not take --byte-order"),
    ],
)
def test_refusals_leave_no_file(tmp_path, variables, options, message):
    np.savez(tmp_path / "x.npz", **variables)
    with pytest.raises(RadarDaqError, match=message):
        imported(tmp_path / "x.npz", **RADAR | options)
    assert [file.name for file in tmp_path.iterdir()] == ["x.npz"]


def test_an_absurd_size_is_refused_unread(tmp_path):
    with (tmp_path / "x.npy").open("wb") as file:
        header = {"descr": "<c8", "fortran_order": False, "shape": (10**7, 10**7)}
        np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(RadarDaqError, match="claims a size"):
        imported(tmp_path / "x.npy", **RADAR)
