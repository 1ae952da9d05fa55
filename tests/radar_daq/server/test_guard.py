"""Who may use the server, and what they may ask for."""

import socket

import pytest

from radar_daq import RadarDaqError
from radar_daq._server import Station, serving

from .rig import Api, served, small_config

TOKEN = "sixteen-or-more-characters"


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://elsewhere.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "elsewhere.example", "Origin": "http://elsewhere.example"},
        {"Host": "localhost.elsewhere.example"},
        {"Host": "elsewhere.example@127.0.0.1"},
    ],
)
def test_another_site_can_neither_drive_nor_read(api, headers):
    assert api.post("acquisitions", json={}, headers=headers).status_code == 403
    assert api.get("recordings", headers=headers).status_code == 403
    assert api.read("jobs") == []


def test_our_own_page_and_plain_curl_are_let_in(api):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    for headers in ({"Origin": api.url}, {"Host": "localhost:9"}, {"Host": "[::1]:9"}, form):
        reply = api.post("forecast", content='{"settings":{"capture.pulses":7}}', headers=headers)
        assert reply.json()["figures"]["pulses"] == 7
    assert "frame-ancestors 'none'" in api.get(api.url).headers["content-security-policy"]


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({"settings": {"generator.power_dbm": 0.1}}, "exceeds the ceiling"),
        ({"settings": {"generator": {"power_dbm": "1 dBm"}}}, "exceeds the ceiling"),
        ({"settings": {"generator.max_power_dbm": 30}}, "cannot be changed"),
        ({"settings": {"generator": {"address": "TCPIP::127.0.0.1::1::SOCKET"}}}, "cannot be"),
        ({"settings": {"digitizer.driver": "tektronix-mso"}}, "cannot be changed"),
        ({"settings": {"awg.amplitude_v": 5}}, "cannot be changed"),
        ({"settings": {"simulation": {"faults": {"clipping": True}}}}, "cannot be changed"),
        ({"settings": {"calibration.file": "other.h5"}}, "cannot be changed"),
        ({"settings": {"capture.pulse": 5}}, "capture.pulses can."),
        ({"settings": {"capture.pulses": None}}, "takes a number"),
        ({"settings": {"capture.pulses": 600_001}}, "the limit is 600"),
        ({"settings": {"digitizer.sample_rate_hz": 1e10, "capture.pulses": 9999}}, "bytes"),
        ({"settings": {"scan.step_deg": 1}}, "has no [scan]"),
        ({"settings": {"waveform.carrier_hz": "10 GHz;:OUTP ON"}}, "not a unit"),
        ({"output": "other.h5"}, "unknown key"),
        ({"notes": "x" * 3001}, "at most 3000"),
    ],
)
def test_what_a_request_may_not_ask_for(api, request_, words):
    for route, body in (("acquisitions", request_), ("campaigns", {"capture": [request_]})):
        reply = api.post(route, json=body)
        assert reply.status_code == 422
        assert words in reply.json()["detail"]
    assert api.read("jobs") == []


@pytest.mark.parametrize(
    "body",
    [
        b"{",
        b"[]",
        b"\xff\xfe{",
        b'{"notes": "\\ud800"}',
        b'{"settings": {"\\ud800": 1}}',
        b'{"settings": {"generator.power_dbm": NaN}}',
        b'{"settings": {"capture.far_m": 1e999}}',
        b"[" * 50_000,
    ],
    ids=range(8),
)
def test_a_broken_body_is_refused_in_words(api, body):
    reply = api.post("acquisitions", content=body)
    assert reply.status_code in (400, 422)
    assert isinstance(reply.json()["detail"], str)


def test_a_large_body_is_refused_whether_or_not_it_states_its_length(api):
    padded = [b" " * 60_000, b" " * 60_000, b"{}"]
    for content in (b"".join(padded), iter(padded)):
        assert api.post("acquisitions", content=content).status_code == 413


def test_a_name_cannot_leave_the_folder(api):
    text = "../../<b>née</b>\0:*"
    recording = api.result("acquisitions", {"name": text, "notes": "<b>née</b>\n=1+1"})["recording"]
    assert recording.endswith("-b-née-b")
    assert (api.folder / f"{recording}.h5").is_file()
    assert api.read(f"recordings/{recording}")["notes"] == "<b>née</b>\n=1+1"


def test_an_id_cannot_leave_the_folder(api, recording):
    (outside := api.folder.parent / "outside.h5").write_bytes(b"private")
    (api.folder / "link.h5").symlink_to(outside)
    (api.folder / "campaigns").mkdir(exist_ok=True)
    paths = [f"recordings/{name}/file" for name in ("link", "..~outside", "..%2Foutside")]
    for path in (*paths, f"campaigns/%2E%2E/{recording}.h5", "calibrations/..%2F..%2Foutside/file"):
        assert api.get(path).status_code == 404
    plan = {"capture": [{}]}
    assert api.post("campaigns?resume=..", json=plan).status_code == 404
    reply = api.post(f"recordings/{recording}/images", json={"calibration": "../../outside"})
    assert reply.status_code == 404
    assert reply.json()["detail"] == "The data folder has no calibrations/../../outside.h5."


def test_with_a_token_every_route_needs_it(tmp_path):
    bearer = {"Authorization": f"Bearer {TOKEN}"}
    with served(small_config(), tmp_path, simulate=True, token=TOKEN) as api, Api(api.url) as other:
        for path, methods in api.get(f"{api.url}/openapi.json").json()["paths"].items():
            for method in methods:
                assert other.request(method, api.url + path).status_code == 401
        for wrong in ("Bearer", f"Bearer {TOKEN}x", f"Basic {TOKEN}", "Bearer é".encode()):
            assert api.get("status", headers={"Authorization": wrong}).status_code == 401
        for right in (bearer, {"Cookie": f"radar_daq_token={TOKEN}"}):
            assert api.get("status", headers=right).status_code == 200
        assert api.get("status", headers=bearer | {"Host": socket.gethostname()}).is_success
        for foreign in ({"Host": "elsewhere.example"}, {"Origin": "http://elsewhere.example"}):
            assert api.get("status", headers=bearer | foreign).status_code == 403


@pytest.mark.parametrize(
    ("host", "token", "words"),
    [("0.0.0.0", None, "needs a token"), ("", None, "needs a token"), ("::", "short", "16 or")],
)
def test_it_will_not_listen_beyond_loopback_unguarded(tmp_path, monkeypatch, host, token, words):
    monkeypatch.delattr(socket, "create_server")  # should the refusal fail, nothing is opened
    station = Station(small_config(), tmp_path, simulate=True)
    with pytest.raises(RadarDaqError, match=words), serving(station, host, 0, token):
        pass


def test_a_port_in_use_is_one_message(tmp_path):
    station = Station(small_config(), tmp_path, simulate=True)
    with (
        socket.create_server(("127.0.0.1", 0)) as taken,
        pytest.raises(RadarDaqError, match="Give another --port"),
        serving(station, *taken.getsockname()),
    ):
        pass
