"""Tables in text."""

import numpy as np
import pytest

from radar_daq import RadarDaqError

from ...recordings import ECHO, FREQUENCIES_HZ, RADAR, assert_echo, imported

HEADING = "Angle (°),Frequency (GHz),Real,Imag\n"
ROWS = [
    f"{pulse / 2 - 1},{hz / 1e9:.3f},{value.real:.6f},{value.imag:.6f}\n"
    for pulse, sweep in enumerate(ECHO)
    for hz, value in zip(FREQUENCIES_HZ, sweep, strict=True)
]
CLEAN = HEADING + "".join(ROWS)
SAVED = {
    "clean": CLEAN.encode(),
    "marked": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "German": CLEAN.replace(",", ";").replace(".", ",").replace("\n", ";\r\n").encode("cp1252"),
    "title": f"Sphere, run 2\n\n{CLEAN}".replace("\n0.0", "\n,,,\n\n0.0").encode(),
    "units below": ("Angle,Freq,Re,Im\ndeg,GHz,V,V\n" + "".join(ROWS)).encode(),
    "remarks": CLEAN.replace("\n", ",good\n").encode(),
    "spaces": ("# az_deg f_ghz re im\n" + "".join(ROWS).replace(",", "  ")).encode(),
    "sorted otherwise": (HEADING + "".join(sorted(ROWS))).encode(),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, how):
    (tmp_path / "x.csv").write_bytes(SAVED[how])
    history = imported(tmp_path / "x.csv", domain="frequency")[1]
    assert_echo(history)
    np.testing.assert_allclose(np.degrees(history.angles_rad), np.arange(6) / 2 - 1)


def test_decibels_and_phase_with_a_pair_of_columns_a_pulse(tmp_path):
    pairs = np.stack([np.full((16, 6), 20), np.angle(ECHO.T, deg=True)], -1).reshape(16, -1)
    heading = "freq_mhz," + ",".join(f"dB {n},phase {n} (deg)" for n in range(6))
    table = np.column_stack([FREQUENCIES_HZ / 1e6, pairs])
    np.savetxt(tmp_path / "x.csv", table, delimiter=",", header=heading)
    assert_echo(imported(tmp_path / "x.csv", prf_hz=1, scale_v=0.1)[1])


def test_tables_without_headings(tmp_path):
    np.savetxt(tmp_path / "x.csv", ECHO, delimiter=",")
    assert_echo(imported(tmp_path / "x.csv", **RADAR)[1])
    (tmp_path / "x.csv").write_text("".join(ROWS))
    assert_echo(imported(tmp_path / "x.csv", columns="skip,frequency_ghz,re,im", prf_hz=1)[1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("".join(ROWS), "no headings.*--columns"),
        (HEADING, "no table of numbers"),
        (HEADING + "".join(ROWS[:-1]), "pulse 5 has 15"),
        (CLEAN.replace("-1.0,", "#DIV/0!,", 1), "line 2, column 1"),
        (CLEAN.replace("-1.0,", "(1.0),"), "line 2, column 1"),
        (CLEAN.replace("-1.0,", ",", 1), "line 2, column 1.*empty"),
        (CLEAN.replace("9.800", "nan"), "NaN"),
        (CLEAN.replace(" (°)", ""), "--angle-unit"),
        ("f (MHz);re;im\n9,800;1;2\n9,825;3;4\n", "ambiguous"),
        ("f,re,im\n9 GHz,1,2\n10 GHz,3,4\n", "9 GHz.*not a number"),
        ("f_ghz,S11 re,S11 im,S21 re,S21 im\n1,1,2,3,4\n2,1,2,3,4\n", "--variable"),
    ],
    ids=range(11),
)
def test_refusals(tmp_path, text, message):
    (tmp_path / "x.csv").write_text(text, "utf-8")
    with pytest.raises(RadarDaqError, match=message):
        imported(tmp_path / "x.csv", prf_hz=1)
