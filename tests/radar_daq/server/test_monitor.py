"""Whatever happens, RF ends up off. The generator itself is asked, on a link of the test's own."""

import signal
import sys
import threading
from contextlib import ExitStack

import pytest

from instruments import InstrumentError
from radar_daq import RadarDaqError, open_recording
from radar_daq._acquisition import _transmitter
from radar_daq._server import _monitor

from .rig import LONG, Api, kill_and_outlive, rack_of, running, served, until

IN_BURSTS = {"settings": LONG["settings"] | {"capture.burst_pulses": 200}}
FAR_ROUND = {"azimuth_deg": 350}  # within the limits, or the job would fail before any stop


def test_stop_answers_once_rf_is_off_and_keeps_the_pulses(api, rack):
    job = api.capturing()
    assert rack.rf_on
    until(lambda: api.read("status")["rf_on"])
    assert api.post("stop").json() == {"rf_on": False}
    assert not rack.rf_on
    result = api.ended(job, "cancelled")["result"]
    listed = api.read(f"recordings/{result['recording']}")
    assert listed["ending"] == "stopped"
    assert listed["pulses"] == result["pulses"] > 0
    assert api.result("acquisitions")["complete"]


@pytest.mark.parametrize(
    ("route", "request_"),
    [
        ("acquisitions", IN_BURSTS),
        ("previews", {"duration_s": 300}),
        ("positioner", FAR_ROUND),
        ("campaigns", {"capture": [LONG | {"repeats": 5}]}),
    ],
)
def test_stop_ends_any_job(api, rack, route, request_):
    job = api.start(route, request_)
    until(lambda: api.read(f"jobs/{job}")["progress"])
    api.post("stop").raise_for_status()
    assert not rack.rf_on
    api.ended(job, "cancelled")
    assert not rack.rf_on


def test_rf_switched_on_at_the_front_panel_shows_and_can_be_stopped(api, rack):
    until(lambda: rack.ask(":OUTP ON;:OUTP?") and api.read("status")["rf_on"])
    api.post("stop").raise_for_status()
    assert not rack.rf_on


def test_stop_does_not_wait_for_a_link_that_hangs(api, rack):
    api.capturing()
    with api.station.bench.transmitter.generator():  # as a thread that awaits a reply holds it
        assert api.post("stop").json() == {"rf_on": False}
        assert not rack.rf_on


def test_an_unconfirmed_stop_is_still_pursued_while_the_antenna_turns(api, rack, monkeypatch):
    def refuse(*_):
        raise InstrumentError("The generator is busy.")

    with monkeypatch.context() as patch:
        patch.setattr(_monitor, "_CONFIRM_WITHIN_S", 0)
        with api.station.bench.transmitter.generator() as generator:
            patch.setattr(type(generator), "set_rf", refuse)
        assert api.post("stop").status_code == 503
        job = api.start("positioner", FAR_ROUND)
        until(lambda: api.read(f"jobs/{job}")["progress"])
        assert rack.ask(":OUTP ON;:OUTP?") == "1"
    until(lambda: not rack.rf_on)
    assert api.read(f"jobs/{job}")["state"] == "running"


def test_stops_and_status_never_fail_a_capture_that_follows(api):
    over = threading.Event()

    def pester():
        with Api(api.url) as other:
            while not over.wait(0.005):
                other.read("status")

    thread = threading.Thread(target=pester)
    thread.start()
    try:
        for _ in range(4):
            api.post("stop")
            assert api.result("acquisitions", {"settings": {"capture.burst_pulses": 8}})["complete"]
    finally:
        over.set()
        thread.join()


def test_a_silent_generator_is_unknown_and_never_off(tmp_path, monkeypatch):
    monkeypatch.setattr(_transmitter, "RECONNECT_FOR_S", 0.1)
    with pytest.raises(RadarDaqError, match="RF MAY STILL BE ON"), ExitStack() as instruments:
        rack = instruments.enter_context(rack_of())
        with served(rack.config, tmp_path) as api:
            instruments.close()
            until(lambda: api.read("status")["instruments"]["generator"]["problem"])
            assert api.read("status")["rf_on"] is None
            refusal = api.post("stop")
            assert refusal.status_code == 503
            assert "FRONT PANEL" in refusal.json()["detail"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
def test_a_kill_a_restart_and_a_shutdown(tmp_path):
    config, data = tmp_path / "bench.toml", tmp_path / "data"
    command = ("serve", config, "--port", 0, "--data", data)
    with rack_of() as rack:
        config.write_text(rack.config.to_toml())
        with running(*command) as (process, lines), Api(next(lines)["url"]) as api:
            whole = api.result("acquisitions")["recording"]
            api.start("acquisitions", {"settings": IN_BURSTS["settings"], "name": "cut"})
            until(lambda: api.read("recordings")["total"] == 2)
            cut = api.read("recordings")["items"][0]
            assert cut["ending"] == "recording"
            assert api.post(f"recordings/{cut['id']}/images").status_code == 409
            until(lambda: rack.rf_on)
            kill_and_outlive(process)
        assert not rack.rf_on

        rack.ask(":OUTP ON;:OUTP?")  # as after a power cut, which takes the watchdog too
        with running(*command) as (process, lines), Api(next(lines)["url"]) as api:
            assert not rack.rf_on
            endings = {each["id"]: each["ending"] for each in api.read("recordings")["items"]}
            assert endings == {whole: "complete", cut["id"]: "interrupted"}
            api.capturing(LONG | {"name": "last"})
            process.send_signal(signal.SIGTERM)
            process.wait(60)
        assert not rack.rf_on
    with open_recording(next(data.glob("*-last.h5"))) as last:
        assert last.ending == "stopped"
