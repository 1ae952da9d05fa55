"""MAT, NumPy and HDF5, and the rules that every format shares."""

import hashlib
import struct

import h5py
import numpy as np
import pytest
from scipy.constants import c
from scipy.io import savemat

from processing import range_profiles
from radar_daq._errors import RadarDaqError
from radar_daq._recording import describe

from .support import ECHO, FREQUENCIES_HZ, RADAR, RANGE_M, assert_echo, imported


def mat_73(path, variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in variables.items():
            file[name] = np.rec.fromarrays([values.T.real, values.T.imag], names="real,imag")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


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


def test_a_matrix_in_a_cell_of_version_7_3_is_not_passed_over_silently(tmp_path):
    mat_73(path := tmp_path / "x.mat", {"#refs#/a": 2 * ECHO, "run/echo": ECHO})
    with h5py.File(path, "r+") as file:
        file.create_dataset("sweeps", data=[[file["#refs#/a"].ref]], dtype=h5py.ref_dtype)
    for variable in (None, "sweeps{1}"):
        with pytest.raises(RadarDaqError, match=r"cells.*-v7.*can name: run\.echo\.$"):
            imported(path, **RADAR, variable=variable)
    assert_echo(imported(path, **RADAR, variable="run.echo")[1])


@pytest.mark.parametrize(("range_m", "near_m", "far_m"), [(5, 0, 7), (1001, 999, 1003)])
def test_the_range_window_says_where_frequency_samples_repeat(tmp_path, range_m, near_m, far_m):
    np.save(tmp_path / "x.npy", np.exp(-4j * np.pi * np.outer([range_m] * 2, FREQUENCIES_HZ) / c))
    history = imported(tmp_path / "x.npy", **RADAR, near_m=near_m, far_m=far_m)[1]
    profiles, ranges_m = range_profiles(history, oversample=8)
    assert ranges_m[abs(profiles[0]).argmax()] == pytest.approx(range_m, abs=0.05)


def test_a_wrong_type_in_a_mat_file_does_not_crash_scipy(tmp_path):
    savemat(tmp_path / "x.mat", {"echo": ECHO})
    content = (tmp_path / "x.mat").read_bytes()
    for old, new in [((9, 768), (14, 768)), ((6, 16), (2**30, 2**30))]:
        changed = content.replace(struct.pack("<II", *old), struct.pack("<II", *new))
        (tmp_path / "x.mat").write_bytes(changed)
        with pytest.raises(RadarDaqError, match="damaged"):
            imported(tmp_path / "x.mat", **RADAR)


@pytest.mark.parametrize(
    ("array", "options"),
    [
        (ECHO[:, ::-1], {"falling": True}),
        (ECHO.conj(), {"conjugate": True}),
        (np.fft.fftshift(np.fft.ifft(ECHO), 1), {"domain": "range"}),
        (ECHO.ravel(), {"samples": 16}),
        (ECHO.astype(">c16")[None], {}),
        (np.stack([ECHO.real, ECHO.imag], -1), {}),
        (np.stack([0 * ECHO, ECHO, 0 * ECHO], -1), {"channel": 1}),
    ],
)
def test_conventions(tmp_path, array, options):
    np.save(tmp_path / "x.npy", array)
    assert_echo(imported(tmp_path / "x.npy", **RADAR, **options)[1])


def beat(time_s, delay_s):
    return np.cos(2 * np.pi * 400e6 / 1e-3 * delay_s * time_s)


def chirp(time_s, delay_s):
    late_s = time_s - delay_s - 1e-6
    return np.cos(2 * np.pi * (300e6 * late_s + 1e14 * late_s**2)) * (abs(late_s) < 1e-6)


@pytest.mark.parametrize(
    ("echo", "rate_hz", "options"),
    [
        (beat, 4096e3, {"domain": "beat"}),
        (chirp, 1.25e9, {"domain": "if", "sweep_s": "2 us", "intermediate_hz": 300e6, "near_m": 0}),
    ],
)
def test_samples_in_time_land_at_their_range(tmp_path, echo, rate_hz, options):
    np.save(tmp_path / "x.npy", np.tile(echo(np.arange(4096) / rate_hz, 2 * 30 / c), (4, 1)))
    history = imported(tmp_path / "x.npy", **RADAR, **options, sample_rate_hz=rate_hz, far_m=90)[1]
    ranges_m = np.arange(0, 90, 0.05)
    delay_s = 2 * (ranges_m - history.reference_range_m) / c
    profile = np.exp(2j * np.pi * np.outer(delay_s, history.frequencies_hz)) @ history.samples[0]
    assert ranges_m[abs(profile).argmax()] == pytest.approx(30, abs=0.1)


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
