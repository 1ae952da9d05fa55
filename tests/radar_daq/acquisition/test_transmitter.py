import time

import pytest

from radar_daq import RadarDaqError, acquire


def test_rf_is_on_only_while_capturing(serve, tmp_path):
    bench, seen = serve(), []

    def listener(event):
        if event["event"] in ("rf", "saved"):
            seen.append((event["event"], bench.rf_on))

    assert acquire(bench.config, tmp_path / "a.h5", listener=listener).complete
    assert seen == [("rf", True), ("rf", False), ("saved", False)]


def test_an_error_of_any_kind_leaves_rf_off(serve, tmp_path):
    bench = serve()

    def listener(event):
        if event.get("on"):
            assert bench.rf_on
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        acquire(bench.config, tmp_path / "a.h5", listener=listener)
    assert not bench.rf_on


def test_rf_goes_off_while_the_program_is_held_up(serve, tmp_path, monkeypatch):
    bench = serve()
    monkeypatch.setattr("radar_daq._acquisition._burst.STALL_MARGIN_S", -6 * 5 + 1)  # 1 s in all

    def unread_pipe(event):
        deadline = time.monotonic() + 60
        while event["event"] == "rf" and bench.rf_on:
            assert time.monotonic() < deadline
            time.sleep(0.05)

    with pytest.raises(RadarDaqError, match="held up"):
        acquire(bench.config, tmp_path / "a.h5", listener=unread_pipe)
