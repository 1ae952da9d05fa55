import re
import threading
import time

import pytest

from radar_daq import RadarDaqError, acquire, open_recording

from .rig import LONG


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


@pytest.mark.parametrize(
    ("command", "said"),
    [
        (":FREQ 12e9", r"carrier from [\d.]+ GHz to 12 GHz"),
        (":POW 5", r"power from -?\d+ dBm to 5 dBm"),
        (":OUTP OFF", "Someone else switched RF off"),
        (":AM:STAT ON", r'modulation from "I/Q" to "I/Q, AM"'),
    ],
)
def test_a_change_by_another_client_ends_the_burst_and_keeps_its_pulses(
    serve, tmp_path, command, said
):
    bench = serve(LONG)

    def other_client(event):
        if event.get("task") == "Capturing" and event["done"] > 0.1:
            bench.ask("generator", f"{command};*OPC?")

    with pytest.raises(RadarDaqError, match=said):
        acquire(bench.config, tmp_path / "a.h5", listener=other_client)
    assert not bench.rf_on
    with open_recording(tmp_path / "a.h5") as recording:
        assert 0 < recording.pulses < LONG["capture.pulses"]
        assert re.search(said, " ".join(recording.warnings))


@pytest.mark.parametrize("when", [{"event": "rf", "on": False}, {"event": "saved"}])
def test_after_a_change_between_bursts_rf_does_not_come_on_again(serve, tmp_path, when):
    bench, spells = serve({"capture.pulses": 64, "capture.burst_pulses": 16}), []

    def other_client(event):
        spells.extend([event] * bool(event.get("on")))
        if when.items() <= event.items():
            bench.ask("generator", ":FREQ 12e9;*OPC?")

    with pytest.raises(RadarDaqError, match="to 12 GHz"):
        acquire(bench.config, tmp_path / "a.h5", listener=other_client)
    with open_recording(tmp_path / "a.h5") as recording:
        assert recording.pulses == 16 * len(spells) < 64


def test_a_band_that_is_not_permitted_never_reaches_the_generator(serve, tmp_path):
    bench = serve()
    before = bench.ask("generator", ":FREQ?")
    config = bench.config.changed({"generator.permitted_bands_hz": [["2 GHz", "3 GHz"]]})
    with pytest.raises(RadarDaqError, match="permitted_bands_hz"):
        acquire(config, tmp_path / "a.h5")
    assert bench.ask("generator", ":FREQ?") == before


@pytest.mark.parametrize("stopped", [False, True])
def test_rf_that_someone_switches_on_during_the_download_ends_up_off(serve, tmp_path, stopped):
    bench, stop, said = serve(), threading.Event(), []

    def other_client(event):
        said.append(event.get("message", ""))
        if event["event"] == "saved":
            bench.ask("generator", ":OUTP ON;*OPC?")
            if stopped:
                stop.set()
            deadline = time.monotonic() + 60
            while stopped and bench.rf_on:  # at the stop, and not only after the download
                assert time.monotonic() < deadline

    acquire(bench.config, tmp_path / "a.h5", stop=stop, listener=other_client)
    assert not bench.rf_on and "Someone else switched RF on" in " ".join(said)
