from contextlib import closing

import pytest

from ..acquisition.rig import PATIENCE_S, Cable
from .rig import rack_of, served


@pytest.fixture(scope="package")
def rack():
    with rack_of({"positioner.driver": "esp300"}) as rack:
        yield rack


@pytest.fixture(scope="package")
def server(rack, tmp_path_factory):
    with served(rack.config, tmp_path_factory.mktemp("data")) as api:
        yield api


@pytest.fixture
def api(server):
    """A client of a server that is idle, though its folder may hold earlier tests' files."""
    yield server
    server.rest()


@pytest.fixture
def downloading(tmp_path, monkeypatch):
    """A server's client, and its capture of 400 pulses, whose download `cable` holds up midway."""
    monkeypatch.setattr("instruments._scope._CHUNK_SAMPLES", 20_000)
    with (
        rack_of({"capture.pulses": 400, "digitizer.timeout_s": 600}) as rack,
        closing(Cable(rack.config.digitizer.address, hold_after_bytes=250_000)) as cable,
        served(rack.config.changed({"digitizer.address": cable.address}), tmp_path) as api,
    ):
        job = api.start("acquisitions")
        try:
            assert cable.holding.wait(PATIENCE_S)
            yield api, job, cable
        finally:
            cable.released.set()


@pytest.fixture(scope="package")
def recording(server):
    return server.result("acquisitions")["recording"]
