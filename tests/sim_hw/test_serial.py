"""The simulated serial lines: a pty and a socket."""

from contextlib import closing

import pytest
import serial

from sim_hw import Simulation
from sim_hw._models import Gs232
from sim_hw._rack import Rack
from sim_hw._serial import SocketLine, open_line


@pytest.mark.parametrize("kind", [open_line, SocketLine])
def test_the_rotator_refuses_the_lf_of_cr_lf_on_either_kind_of_line(kind):
    rack = Rack(Simulation())
    with (
        closing(kind(Gs232(rack), rack)) as line,
        serial.serial_for_url(line.address, timeout=20) as port,
    ):
        port.write(b"c\r\nW001 002\rC2\r")
        expected = b"AZ=000\r\n?>\r\n\rAZ=001  EL=002\r\n"
        assert port.read(len(expected)) == expected
