from contextlib import ExitStack, closing

import pytest

from .rig import Cable


@pytest.fixture
def through(serve):
    """Put a cable between a served bench's configuration and one of its instruments."""
    with ExitStack() as stack:

        def insert(bench, role, **options):
            cable = stack.enter_context(closing(Cable(bench.addresses[role], **options)))
            # With this timeout, a program that waits for a silent instrument fails the test.
            changes = {f"{role}.address": cable.address, f"{role}.timeout_s": 600}
            bench.config = bench.config.changed(changes)
            bench.path.write_text(bench.config.to_toml())
            return cable

        yield insert


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr("instruments._scope._CHUNK_SAMPLES", 20_000)
