"""The two ways of reading a VISA resource."""

import numpy as np
import pytest

from instruments import _ports

from ..sim_hw.bench_rig import DIGITIZERS, take


@pytest.mark.parametrize("name", DIGITIZERS)
@pytest.mark.parametrize("fault", ["line_ends_in_samples", "no_block_terminator"])
def test_pyvisas_own_reads_give_the_same(lab, name, fault, monkeypatch):
    """The path that VXI-11, HiSLIP and a vendor's VISA take."""
    direct = take(lab(name, faults={fault: True}).ready(), 2)
    monkeypatch.setattr(_ports, "_socket_of", lambda _: None)
    digitizer = lab(name, faults={fault: True}).ready()
    assert np.array_equal(take(digitizer, 2), direct)
    assert digitizer.stop() == 2
