"""The ESP300 driver against scripted replies."""

import pytest

from instruments import Identity, InstrumentError

from .scripted_link import scripted


def test_a_turntables_move_and_its_following_error():
    no_error = ("TB?", "0, 451322, NO ERROR DETECTED\r\n")
    script = [
        ("VE?", "ESP301 Version 3.0.1 6/1/99\r\n"),
        no_error,
        ("1ID?", "RV120, SN1263\r\n"),
        no_error,
        ("1SN?", "7\r\n"),
        *(("1MO", ""), no_error, ("1PA-1.500000", ""), no_error),
        ("1MD?", "1\r\n"),
        ("TB?", "103, 451999, FOLLOWING ERROR THRESHOLD EXCEEDED\r\n"),
        no_error,
    ]
    with scripted("positioner", "esp300", script) as table:
        assert table.connect() == Identity("Newport", "ESP301", "SN1263", "Version 3.0.1 6/1/99")
        table.move_to(-1.5)
        with pytest.raises(InstrumentError, match="error 103, following error"):
            table.arrived()
