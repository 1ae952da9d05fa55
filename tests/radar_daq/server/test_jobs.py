import psutil

from radar_daq._server._jobs import MAX_WAITING_IMAGES

from .rig import until


def test_images_queue_up_to_a_limit_and_can_be_cancelled(api, recording):
    route = f"recordings/{recording}/images"
    before = api.read(f"recordings/{recording}")["images"]
    with api.station.imager._mutex:  # as a long image holds it
        jobs = [api.start(route) for _ in range(MAX_WAITING_IMAGES)]
        assert api.post(route).status_code == 429
        assert api.post(f"jobs/{jobs[-1]}/cancel").json()["state"] == "cancelled"
        assert api.read(f"jobs/{jobs[-2]}")["state"] == "queued"
        assert api.result("acquisitions")["complete"]
        api.post("stop")
        for job in jobs:
            api.ended(job, "cancelled")
    assert api.read(f"recordings/{recording}")["images"] == before


def test_an_image_under_way_can_be_cancelled_and_a_dead_worker_is_replaced(api, recording):
    route = f"recordings/{recording}/images"
    frozen = psutil.Process(api.station.imager._process.pid)
    frozen.suspend()
    job = api.start(route)
    until(api.station.imager._mutex.locked)
    until(lambda: api.read("status")["rf_on"] is False)
    api.post(f"jobs/{job}/cancel")
    api.ended(job, "cancelled")
    assert not frozen.is_running()

    worker = api.station.imager._process
    worker.kill()
    worker.join()
    assert api.result(route)["target_found"]


def test_no_number_of_stops_ends_a_download(downloading):
    api, job, cable = downloading
    assert api.post(f"jobs/{job}/abandon").status_code == 409
    for route in ("stop", "stop", f"jobs/{job}/cancel"):
        api.post(route).raise_for_status()
    info = api.read(f"jobs/{job}")
    assert (info["state"], info["stopping"], info["unsaved"] > 0) == ("running", True, True)
    cable.released.set()
    assert api.ended(job)["result"]["pulses"] == 400


def test_an_abandoned_download_can_be_fetched(downloading):
    api, job, cable = downloading
    api.post("stop")
    api.post(f"jobs/{job}/abandon").raise_for_status()
    info = api.ended(job, "cancelled")
    assert info["unsaved"] == 400 - info["result"]["pulses"] > 0
    assert "400 pulses" in api.read("status")["unfetched"]

    cable.released.set()
    fetched = api.result("fetches")["recording"]
    assert api.read(f"recordings/{fetched}")["pulses"] == 400
    assert api.read("status")["unfetched"] is None
    assert "nothing to fetch" in api.ended(api.start("fetches"), "failed")["error"]
