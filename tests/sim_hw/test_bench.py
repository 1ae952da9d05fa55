"""Choosing the models of a simulated bench."""

import pytest

from sim_hw import SimulatedBench, Simulation


@pytest.mark.parametrize("role", ["digitizer", "positioner"])
def test_an_unknown_model_is_refused_with_the_known_ones(role):
    with pytest.raises(ValueError, match=rf"no simulated {role} 'x6', only \S+ and \S+"):
        SimulatedBench(Simulation(), **{role: "x6"})
