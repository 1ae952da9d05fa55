"""The GS-232 driver against scripted replies."""

import pytest

from instruments import InstrumentError

from .scripted_link import scripted


@pytest.mark.parametrize(
    ("reply", "position_deg"),
    [
        ("+0330+0012\r\n", (330, 12)),
        ("AZ=330  EL=012\r\n", (330, 12)),
        ("AZ=330EL=012\r", (330, 12)),
        ("AZ=0330EL=012\r\n", (330, 12)),
        ("\r?>\r\nAZ=330\r\n", (330, None)),
    ],
)
def test_the_positions_of_rotators_and_their_clones(reply, position_deg):
    with scripted("positioner", "gs232", [("C2", reply)] * 2) as rotator:
        assert rotator.connect().model == ("GS-232A" if reply[0] == "+" else "GS-232B")
        assert rotator.position_deg() == position_deg


def test_a_rotators_refusal():
    position = ("C2", "AZ=000  EL=000\r\n")
    with scripted("positioner", "gs232", [position, ("W400 009", "? >\r\n"), position]) as rotator:
        rotator.connect()
        with pytest.raises(InstrumentError, match="refused W400 009"):
            rotator.move_to(400.2, 8.7)
