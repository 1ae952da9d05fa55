import csv
import subprocess
import threading
from datetime import datetime

import pytest

from radar_daq import RadarDaqError, StopRequest, open_recording, read_image, run_campaign
from radar_daq._acquisition import Bench, _transmitter
from radar_daq._batch import Imager
from radar_daq._campaign import _run, run_on_bench, takes_of
from radar_daq._campaign._plan import load_campaign

from ..server.rig import kill_and_outlive, rack_of, running, small_config
from ..verdicts import REASONS, rewrite


def write_plan(folder, text, config=None):
    (folder / "bench.toml").write_text((config or small_config()).to_toml())
    (plan := folder / "plan.toml").write_text(f'config = "bench.toml"\n{text}', "utf-8")
    return plan


def summary(folder):
    with (folder / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["recording"]: row for row in csv.DictReader(file)}


def ending(path):
    with open_recording(path) as recording:
        return recording.ending, recording.pulses


@pytest.fixture(scope="module")
def imager():
    with Imager() as imager:
        yield imager


@pytest.fixture
def run(tmp_path, imager, monkeypatch):
    """Run a plan into `tmp_path / "day"`, with one warm imager for all tests."""
    monkeypatch.setattr(_run, "RETRY_AFTER_S", 0)

    def run(text, changes=None, **options):
        campaign, config = load_campaign(write_plan(tmp_path, text, small_config(changes)))
        takes, stop = takes_of(campaign, config, "plan"), threading.Event()
        with Bench(config, simulate=True) as bench:
            return run_on_bench(bench, imager, campaign, takes, tmp_path / "day", stop, **options)

    return run


def test_a_plan_is_followed(run, tmp_path):
    plan = """
        site = "North quay"
        notes = "=Calm"
        [[capture]]
        name = "Ferry, inbound"
        repeats = 2
        interval_s = "50 ms"
        [[capture]]
        prompt = "In view?"
        notes = "Tug"
        settings = { capture.pulses = 20, "positioner.azimuth_deg" = 0.5 }
    """
    day, asked = tmp_path / "day", []
    done = run(
        plan,
        {"positioner.driver": "esp300"},
        ask=lambda text: asked.append((text, len(list(day.glob("*-00?.h5"))))),
    )
    assert (done.taken, done.failures) == (3, {})
    assert asked == [("capture2-001: In view?", 2)]
    rows = summary(day)
    assert list(rows) == ["Ferry-inbound-001.h5", "Ferry-inbound-002.h5", "capture2-001.h5"]
    images = [read_image(day / row["image"]) for row in rows.values()]
    assert [image.recording.pulses for image in images] == [32, 32, 20]
    assert images[2].recording.notes == "Site: North quay\n=Calm\nTug"
    with open_recording(day / "capture2-001.h5") as last:
        assert "azimuth_deg = 0.5" in last.header.configuration
    assert done.sheet.read_text("utf-8").count("<img") == 3


def test_repeats_keep_their_interval(run, tmp_path):
    before = datetime.now().astimezone()
    run("[[capture]]\nrepeats = 2\ninterval_s = 1.4")
    second = datetime.fromisoformat(summary(tmp_path / "day")["capture1-002.h5"]["started_utc"])
    assert (second - before).total_seconds() >= 1.4


def test_a_failed_capture_is_tried_again(run):
    events = []
    faults = {"simulation.faults.late_reply": "awg", "awg.timeout_s": 2}
    done = run(
        "[[capture]]", faults | {"simulation.faults.late_reply_s": 60}, listener=events.append
    )
    assert (done.taken, done.failures) == (1, {})
    assert any("Trying again" in event.get("message", "") for event in events)


def test_a_capture_that_keeps_failing_is_skipped_and_taken_next_time(run, tmp_path):
    plan = "[[capture]]\nsettings.capture.pulses = 400\n[[capture]]\nsettings.capture.pulses = 2"
    faults = {"broken_download": "close", "broken_download_bytes": 2000, "for_good": True}
    first = run(plan, {"simulation.faults": faults})
    assert "cut off" in first.failures["capture1-001.h5"]
    rows = summary(tmp_path / "day")
    assert (rows["capture1-001.h5"]["status"], len(rows)) == ("failed", 2)
    second = run(plan)
    assert (second.taken + second.already_taken, second.failures) == (2, {})
    assert ending(tmp_path / "day/capture1-001.h5") == ("complete", 400)


def test_where_no_try_succeeds_the_fullest_is_kept_and_imaged(run, tmp_path):
    plan = "retries = 1\n[[capture]]"
    faults = {"simulation.faults.lost_reference": True, "generator.external_reference": True}
    assert "reference" in run(plan, faults).failures["capture1-001.h5"]
    assert ending(tmp_path / "day/capture1-001.h5") == ("failed", 32)
    assert read_image(tmp_path / "day/capture1-001-image.h5").target_found


def test_pulses_that_a_try_leaves_are_fetched_and_not_taken_again(run, tmp_path, monkeypatch):
    monkeypatch.setattr("radar_daq._acquisition._burst.RECONNECTS", 1)
    events, faults = [], {"broken_download": "close", "broken_download_bytes": 2000}
    done = run("[[capture]]", {"simulation.faults": faults}, listener=events.append)
    assert (done.taken, done.failures) == (1, {})
    assert ending(tmp_path / "day/capture1-001.h5") == ("complete", 32)
    assert events.count({"event": "rf", "on": True}) == 1


def test_a_resumed_campaign_first_fetches_what_was_abandoned(tmp_path):
    stop, events = StopRequest(), []
    with rack_of() as rack:
        plan = write_plan(tmp_path, "[[capture]]", rack.config)

        def listener(event):
            if event["event"] == "unsaved":
                stop.abandon()

        assert run_campaign(plan, tmp_path / "day", stop=stop, listener=listener).failures
        assert run_campaign(plan, tmp_path / "day", listener=events.append).failures == {}
    assert ending(tmp_path / "day/capture1-001.h5") == ("complete", 32)
    assert {"event": "rf", "on": True} not in events


def test_a_take_whose_file_is_deleted_is_imaged_under_its_new_name(run, tmp_path):
    def listener(event):
        if event["event"] == "saved":
            (tmp_path / "day/capture1-001.h5").unlink()

    assert run("[[capture]]", listener=listener).failures == {}
    assert summary(tmp_path / "day")["capture1-001-rescued.h5"]["image"]


def test_nothing_goes_on_while_rf_may_be_on(run, tmp_path, monkeypatch):
    monkeypatch.setattr(_transmitter, "RECONNECT_FOR_S", 0.1)
    faults = {"dropped_link": "generator", "for_good": True}
    with pytest.raises(RadarDaqError, match="RF MAY STILL BE ON"):
        run("[[capture]]\nrepeats = 2", {"simulation.faults": faults})
    assert not (tmp_path / "day/capture1-002.h5").exists()


def test_rf_that_was_left_on_is_off_at_the_first_prompt(tmp_path):
    stop, seen = threading.Event(), []
    with rack_of() as rack:

        def ask(_):
            seen.append(rack.rf_on)
            stop.set()

        assert rack.ask(":OUTP ON;:OUTP?") == "1"
        plan = write_plan(tmp_path, '[[capture]]\nprompt = "Walk out"', rack.config)
        assert run_campaign(plan, tmp_path / "day", ask=ask, stop=stop).left == 1
    assert seen == [False]


def test_a_changed_plan_keeps_what_was_taken_and_says_so(run):
    run("[[capture]]")
    events = []
    done = run("[[capture]]\nrepeats = 2\nsettings.capture.pulses = 16", listener=events.append)
    assert (done.taken, done.already_taken) == (1, 1)
    assert any("other settings" in event.get("message", "") for event in events)


def test_a_folder_of_other_files_is_left_alone(run, tmp_path):
    (tmp_path / "day").mkdir()
    (tmp_path / "day/summary.csv").write_text("mine")
    with pytest.raises(RadarDaqError, match="no campaign made it"):
        run("[[capture]]")
    assert (tmp_path / "day/summary.csv").read_text() == "mine"


def test_a_rehearsal_does_not_count_as_the_real_thing(run, tmp_path):
    run("[[capture]]")
    with rack_of() as rack, pytest.raises(RadarDaqError, match="of a simulated bench"):
        run_campaign(write_plan(tmp_path, "[[capture]]", rack.config), tmp_path / "day")


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ("", "capture is missing"),
        ("[[capture]]\nrepeat = 2", r"Did you mean repeats\?"),
        ("[[capture]]\n[[capture]]\nsettings.generator.power_dbm = 5", r"capture\[1\].*ceiling"),
        ("[[capture]]\nsettings.generator.max_power_dbm = 5", "cannot be changed"),
        ("[[capture]]\nsettings.positioner.azimuth_deg = 5", r"no \[positioner\]"),
        ('[[capture]]\nname = "a b"\n[[capture]]\nname = "A/B"', "also named"),
        ("[[capture]]\nrepeats = 600\n[[capture]]\nrepeats = 600", "limit is 1000"),
    ],
)
def test_a_mistake_anywhere_is_found_before_the_first_capture(tmp_path, plan, words):
    with pytest.raises(RadarDaqError, match=f"plan.toml.*{words}"):
        run_campaign(write_plan(tmp_path, plan), tmp_path / "day", simulate=True)
    assert not (tmp_path / "day").exists()


def test_after_a_kill_no_capture_is_taken_twice(tmp_path, cli):
    text = """
        [[capture]]
        name = "early"
        repeats = 2
        [[capture]]
        name = "cut"
        prompt = "Now?"
        settings.capture = { pulses = 600_000, burst_pulses = 20 }
        [[capture]]
        name = "late"
    """
    plan, day = write_plan(tmp_path, text), tmp_path / "day"
    command = ("campaign", plan, "-o", day, "--simulate")
    with running(*command, stdin=subprocess.PIPE, bufsize=0) as (process, events):
        next(event for event in events if event["event"] == "prompt")
        process.stdin.write(b"\n")
        next(event for event in events if event["event"] == "saved")
        kill_and_outlive(process)
    early = {path: path.read_bytes() for path in day.glob("early-00?.h5")}
    part = (day / "cut-001.h5").read_bytes()

    write_plan(tmp_path, text.replace("600_000", "60"))  # it was long so that no kill came too late
    result = cli(*command, "--yes", "--json").result
    assert (result["taken"], result["already_taken"], result["left"]) == (2, len(early), 0)
    assert {path: path.read_bytes() for path in day.glob("early-00?.h5")} == early
    assert (day / "partial/cut-001-try1.h5").read_bytes() == part
    assert ending(day / "cut-001.h5") == ("complete", 60)
    assert [bool(row["image"]) for row in summary(day).values()] == [True] * 4


def test_a_plan_can_list_the_doubtful_first(run, tmp_path):
    plan, events = "doubtful_first = true\n[[capture]]\nrepeats = 2", []
    assert sum(run(plan).verdicts.values()) == 2
    rewrite(tmp_path / "day/capture1-002-image.h5")
    assert run(plan, listener=events.append).doubtful == {"capture1-002.h5": list(REASONS)}
    assert list(summary(tmp_path / "day")) == ["capture1-002.h5", "capture1-001.h5"]
    assert events[-1]["message"] == "The image of capture1-002.h5 is doubtful."


def test_a_campaign_does_not_transmit_again_once_someone_else_is_at_the_generator(tmp_path):
    spells = []
    with rack_of({}) as rack:

        def other_client(event):
            if event.get("on"):
                spells.append(rack.ask(":FREQ 12e9;*OPC?"))

        plan = write_plan(tmp_path, '[[capture]]\nname = "a"\nrepeats = 2', rack.config)
        with pytest.raises(RadarDaqError, match="to 12 GHz"):
            run_campaign(plan, tmp_path / "day", listener=other_client)
    assert len(spells) == 1
    assert "RF off" in (tmp_path / "day" / "radar-daq.log").read_text()
