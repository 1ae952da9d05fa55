import re

from .rig import served, small_config

BANDS = {"generator.permitted_bands_hz": [["9.9 GHz", "10.1 GHz"]]}


def test_no_route_goes_outside_the_permitted_bands_and_the_log_has_each_that_transmits(tmp_path):
    with served(small_config(BANDS), tmp_path, simulate=True) as api:
        assert api.read("setup")["permitted_bands_hz"] == [[9.9e9, 10.1e9]]
        for route in ("previews", "acquisitions", "calibrations", "checks"):
            moved = api.post(route, json={"settings": {"waveform.carrier_hz": "10.06 GHz"}})
            assert moved.is_client_error and "permitted_bands_hz" in moved.text
            widened = api.post(route, json={"settings": {next(iter(BANDS)): "[[1e9, 2e10]]"}})
            assert widened.is_client_error and "cannot be changed here" in widened.text
        api.result("previews")
        job = api.capturing()
        assert api.read("status")["on_air"]["power_dbm"] == -20
        api.post("stop")
        api.ended(job, "cancelled")
        assert api.read("status")["on_air"] is None
    log = (tmp_path / "radar-daq.log").read_text()
    spells = re.findall(
        r"RF (on|off): 9.94\d+ GHz to 10.05\d+ GHz at -20 dBm; cause: (\w+ \w+)", log
    )
    assert spells == [
        ("on", "a preview"),
        ("off", "the burst"),
        ("on", "the capture"),
        ("off", "a stop"),
    ]
