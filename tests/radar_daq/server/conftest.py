import pytest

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


@pytest.fixture(scope="package")
def recording(server):
    return server.result("acquisitions")["recording"]
