"""The simulated M8190A: its limits, and pyarbtools as a client."""

from contextlib import closing

import numpy as np
import pytest

from sim_hw import Simulation
from sim_hw._models import M8190a
from sim_hw._rack import Rack

from ..bench_rig import AWG_RATE_HZ, BEAT_HZ, PERIOD_S, RAMP, RECORD, joined, strongest_hz, take
from ..other_clients import imported
from ..scpi_messages import codes, say


@pytest.mark.parametrize(
    ("message", "errors"),
    [
        ("FREQ:RAST 12e9;:TRAC1:DWID WPR;:FREQ:RAST 1e9", []),
        ("FREQ:RAST 12e9;:TRAC1:DWID WPR", [-221]),
        ("TRAC:DEF 1,320;DATA 1,319,#14abcd", [-223]),
        ("TRAC:DEF 1,336", [-222]),
        ("TRAC:DEF 1,1073741824", [-223]),
        ("TRAC:DEF 1,320;:INIT:IMM;:TRAC:DEL 1", [-221]),
        ("INIT:IMM", [-221]),
        ("VOLT 0.9", [-222]),
    ],
)
def test_the_awgs_limits(message, errors):
    awg = M8190a(Rack(Simulation()))
    say(awg, message)
    assert codes(awg) == errors


@pytest.mark.parametrize("width", ["wpr", "wsp"])
def test_a_ramp_from_pyarbtools_gives_the_right_beat(lab, width):
    lab = lab()
    lab.radiate()
    awg = imported("pyarbtools.instruments").M8190A("127.0.0.1", port=lab.port("awg"), reset=True)
    with closing(awg):
        awg.configure(fs=AWG_RATE_HZ, res=width, out1="dac", amp1=0.7, amp2=0.7, refSrc="int")
        awg.write("trace2:dwidth " + width)
        awg.write("marker1:sample:voltage:high 1")
        for channel, part in enumerate([RAMP.real, RAMP.imag], 1):
            segment = awg.download_wfm(part, ch=channel, wfmFormat="real")
            awg.play(segment, ch=channel)
        awg.err_check()
    digitizer = lab.connected("digitizer")
    digitizer.configure(RECORD)
    assert strongest_hz(take(digitizer, 3)[0, :, 0]) == BEAT_HZ
    assert np.diff(joined(digitizer.read(), "time_s")) == pytest.approx(PERIOD_S)
