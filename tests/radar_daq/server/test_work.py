"""Each kind of job, as a script would run it."""

import base64
import csv
import io
import json

import h5py
import numpy as np
import pytest
from PIL import Image

from .rig import LONG, TARGET_M, served, small_config, until


def peak_range_m(raster):
    levels = np.frombuffer(base64.b64decode(raster["levels"]), np.uint8)
    _, column = np.unravel_index(levels.argmin(), (raster["rows"], raster["columns"]))
    return np.linspace(*raster["range_m"], raster["columns"])[column]


def hdf5(reply):
    return h5py.File(io.BytesIO(reply.raise_for_status().content))


def test_from_a_capture_to_its_image(api):
    request = {"name": "First pass", "notes": "Calm", "settings": {"capture": {"pulses": 48}}}
    taken = api.result("acquisitions", request | {"image": True})
    recording = taken["recording"]
    assert recording.endswith("-First-pass")
    with hdf5(api.get(f"recordings/{recording}/file")) as file:
        assert len(file["raw/samples"]) == taken["pulses"] == 48
    assert peak_range_m(api.read("echoes")) == pytest.approx(TARGET_M, abs=0.75)

    first = api.ended(taken["image_job"])["result"]["image"]
    second = api.result(f"recordings/{recording}/images", {"window": "hann"})["image"]
    listed = api.read(f"recordings/{recording}")
    assert (listed["notes"], listed["ending"]) == ("Calm", "complete")
    assert listed["images"] == [first, second]
    assert [api.read(f"images/{each}")["recipe"]["window"] for each in listed["images"]] == [
        "taylor",
        "hann",
    ]
    assert peak_range_m(api.read(f"images/{first}/view")) == pytest.approx(TARGET_M, abs=0.75)
    with hdf5(api.get(f"images/{first}/file")) as file:
        assert file["image/pixels"].dtype == np.complex64
    with Image.open(io.BytesIO(api.get(f"images/{first}/picture").content)) as picture:
        assert picture.format == "PNG"


def test_progress_streams_until_the_job_ends(api):
    job = api.start("acquisitions", {"settings": {"capture.pulses": 500}})
    with api.stream("GET", f"jobs/{job}/events") as reply:
        assert reply.headers["content-type"].startswith("text/event-stream")
        events = [json.loads(line.removeprefix("data: ")) for line in reply.iter_lines() if line]
    assert events[-1] == api.ended(job)
    assert events[-1]["progress"] == {"task": "Recording", "done": 500, "total": 500}


def test_the_bench_takes_one_job_but_images_go_on(api, recording):
    job = api.capturing()
    assert api.read("status")["job"]["id"] == job
    for route in ("acquisitions", "previews", "checks", "calibrations"):
        refusal = api.post(route, json={})
        assert refusal.status_code == 409
        assert job in refusal.json()["detail"]
    assert api.result(f"recordings/{recording}/images")["target_found"]
    assert api.read(f"jobs/{job}")["state"] == "running"


def test_a_preview_shows_the_level_and_records_nothing(api):
    before = api.read("recordings")["total"]
    usual, wider, narrow = (
        api.result("previews", {"settings": {"digitizer.range_v": volts}}) for volts in (2, 4, 0.02)
    )
    assert usual["adc_level"] == pytest.approx(2 * wider["adc_level"], rel=0.2)
    assert (usual["clipped"], narrow["clipped"]) == (False, True)
    assert api.read("recordings")["total"] == before


def test_the_forecast_follows_the_settings(api):
    reply = api.post("forecast", json={"settings": {"waveform.bandwidth_hz": "150 MHz"}})
    assert reply.json()["figures"]["range_resolution_m"] == pytest.approx(1.0, rel=1e-3)


def test_a_check_and_pointing(api):
    assert api.result("checks")["ready"]
    goal_deg = round(api.read("status")["position"]["azimuth_deg"]) - 1.5
    reached = api.result("positioner", {"azimuth_deg": goal_deg})
    assert reached["azimuth_deg"] == pytest.approx(goal_deg)
    assert api.read("status")["position"] == reached
    job = api.start("positioner", {"azimuth_deg": 0, "elevation_deg": 10})
    assert "cannot be given an elevation" in api.ended(job, "failed")["error"]


def test_a_campaign_waits_for_the_word_and_can_be_resumed(api, rack):
    plan = {"site": "Quay", "capture": [{"name": "a"}, {"name": "b", "prompt": "Ready?"}]}
    job = api.start("campaigns", plan)
    assert until(lambda: api.read(f"jobs/{job}")["prompt"]) == "b-001: Ready?"
    assert not rack.rf_on
    api.post(f"jobs/{job}/cancel")
    stopped = api.ended(job, "cancelled")["result"]
    assert (stopped["taken"], stopped["left"]) == (1, 1)

    name = stopped["campaign"]
    job = api.start(f"campaigns?resume={name}", plan)
    until(lambda: api.post(f"jobs/{job}/proceed").is_success)
    resumed = api.ended(job)["result"]
    assert (resumed["taken"], resumed["already_taken"], resumed["failures"]) == (1, 1, {})
    rows = list(csv.DictReader(io.StringIO(api.get(f"campaigns/{name}/summary.csv").text)))
    assert [api.get(f"campaigns/{name}/{row['image']}").status_code for row in rows] == [200, 200]
    assert api.read(f"recordings/campaigns~{name}~b-001")["notes"] == "Site: Quay"


def test_a_calibration_can_wait_for_the_operator_and_is_applied_by_its_id(tmp_path):
    with served(small_config(), tmp_path, simulate=True) as api:
        job = api.start("calibrations", {"prompts": True})
        assert "Empty the scene" in until(lambda: api.read(f"jobs/{job}")["prompt"])
        api.post("stop")
        api.ended(job, "cancelled")
        assert api.read("recordings")["total"] == 0

        calibration = api.result("calibrations")["calibration"]
        assert api.get(f"calibrations/{calibration}/picture").content.startswith(b"\x89PNG")
        with hdf5(api.get(f"calibrations/{calibration}/file")) as file:
            assert file.attrs["format"] == b"radar-daq calibration"
        recording = api.result("acquisitions")["recording"]
        image = api.result(f"recordings/{recording}/images", {"calibration": calibration})["image"]
        assert calibration in api.read(f"images/{image}")["recipe"]["calibration"]


def test_a_failed_capture_says_why_and_frees_the_bench(tmp_path):
    config = small_config({"simulation.faults.no_trigger": True, "digitizer.timeout_s": 1})
    with served(config, tmp_path, simulate=True) as api:
        assert "no trigger" in api.ended(api.start("acquisitions"), "failed")["error"]
        until(lambda: api.read("status")["rf_on"] is False)
        assert api.post("acquisitions", json=LONG).status_code == 202
