"""A simulated generator to send messages to."""

import pytest

from sim_hw import Simulation
from sim_hw._models import E8267d
from sim_hw._rack import Rack


@pytest.fixture
def generator():
    return E8267d(Rack(Simulation()))
