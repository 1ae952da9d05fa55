"""Parsing messages by the rules of IEEE 488.2."""

import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sim_hw._scpi._syntax import Command, read_message

from ..scpi_messages import codes, say


@pytest.mark.parametrize(
    "command",
    [
        "FREQ 9.66e9",
        ":SOURce:FREQuency:CW 9660000000",
        "sour:freq:fixed 9.66GHZ;",
        "  :FREQ\t9660 MHz \r",
        "FREQ +9.660000e+06 kHz; POW -10dbm",
        "FREQ:MODE CW;*CLS;CW 9.66E9",
        "OUTP:MOD ON;:FREQ .966e10",
    ],
)
def test_spellings_of_one_command(generator, command):
    assert say(generator, command) == []
    assert (say(generator, "freq?"), codes(generator)) == (["+9.6600000000000E+09"], [])


@given(st.lists(st.sampled_from([b"\n", b"\r", b";", b'"', b"#", b",", b"\0", b" "])).map(b"".join))
def test_a_block_holds_any_bytes(data):
    stream = io.BytesIO(b"""A:B "x;""y", #4%04d%b;C\nD\n""" % (len(data), data))
    assert read_message(stream) == [Command(":A:B", ('"x;""y"', data)), Command(":A:C")]
    assert read_message(stream) == [Command(":D")]
