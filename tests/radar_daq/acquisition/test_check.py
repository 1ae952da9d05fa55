import socket

import pytest

from radar_daq import check, load_config
from sim_hw._models import _infiniium

from ..released_files import FROZEN


def test_check_gives_the_ships_figures(example):
    readiness = check(example("ship"), simulate=True)
    assert readiness.ready
    figures = readiness.figures
    assert figures["range_resolution_m"] == pytest.approx(0.29979, rel=1e-4)
    assert figures["far_beat_hz"] == pytest.approx(500e6 / 1.8e-3 * 2 * 1040 / 2.998e8, rel=1e-3)
    assert figures["doppler_span_hz"] == pytest.approx(500)
    assert figures["data_bytes"] == pytest.approx(2 * 250 * 1.8e-3 * 5e6, rel=0.01)


def test_the_transcript_shows_that_rf_stays_off(cli, small, tmp_path):
    assert "Ready" in cli("check", small, "--simulate", "--transcript", "t.txt").stdout
    traffic = (tmp_path / "t.txt").read_text().upper()
    assert traffic.count("*IDN?") >= 3
    assert "OUTP OFF" in traffic
    assert "OUTP ON" not in traffic


def test_a_missing_instrument_is_named(serve, cli):
    bench = serve()
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"TCPIP::127.0.0.1::{deaf.getsockname()[1]}::SOCKET"
        setting = f"digitizer.address={address}"
        checked = cli("check", bench.path, "--set", setting, "--json", fails=True)
        acquired = cli("acquire", bench.path, "--set", setting, "-o", "a.h5", fails=True)
    answers = checked.events[-2]["instruments"]
    assert [role for role, who in answers.items() if who is None] == ["digitizer"]
    assert address in checked.stderr
    assert address in acquired.stderr


def test_check_warns_of_bursts(small):
    config = load_config(small, {"simulation.faults.digitizer_memory_samples": 8000})
    assert "bursts" in " ".join(check(config, simulate=True).warnings)


def test_check_warns_of_a_calibration_for_another_set_up(small):
    path = FROZEN / "calibration.h5"
    readiness = check(load_config(small, {"calibration.file": str(path)}), simulate=True)
    assert readiness.ready
    assert "does not fit this set-up" in readiness.warnings[0]


def test_check_warns_of_a_record_that_is_not_where_it_was_asked_for(small, monkeypatch):
    config = load_config(small, {"digitizer.sample_rate_hz": 5e6})
    assert check(config, simulate=True).warnings == ()
    monkeypatch.setitem(_infiniium._REFERENCES, "LEFT", 0.02)
    assert "misses part of the echo" in check(config, simulate=True).warnings[0]
