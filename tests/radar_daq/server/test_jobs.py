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
