"""VXI-11 and HiSLIP, with pyvisa-py as the client."""

import socket
import struct
from contextlib import suppress

import numpy as np
import pytest
import pyvisa

from ..bench_rig import take
from ..transports import WITH_END, port_of

pytestmark = pytest.mark.parametrize("transport", WITH_END)


def test_clients_share_an_instrument_and_end_is_a_terminator(lab, transport):
    lab = lab(transport=transport)
    first, second = lab.visa("generator"), lab.visa("generator")
    first.write_raw(b"POW -7;*OPC?")
    assert first.read() == "1"
    assert second.query("POW?;OUTP?") == "-7.0000000000000E+00;0"


def test_blocks_of_several_packets_go_both_ways(lab, transport):
    lab = lab(transport=transport)
    generator, words = lab.visa("generator"), np.arange(1_200_000).astype(">i2")
    generator.write_binary_values('MEM:DATA "WFM1:a",', words, "h", is_big_endian=True)
    assert generator.query("SYST:ERR?") == '+0,"No error"'
    assert lab.bench._devices["generator"]._files["WFM1:a"] == words.tobytes()
    codes = take(lab.ready(), 400)
    scope = lab.visa("digitizer")
    scope.read_termination = None
    theirs = scope.query_binary_values("WAV:SEGM:ALL ON;:WAV:DATA?", "h", container=np.array)
    assert theirs.nbytes > 2**20 and np.array_equal(theirs, codes.ravel())


def test_a_block_that_ends_early_is_not_obeyed(lab, transport):
    generator = lab(transport=transport).visa("generator")
    generator.write_raw(b'OUTP ON;:MEM:DATA "a",#3100abc')
    assert generator.query("OUTP?;:SYST:ERR?") == '0;-102,"Syntax error"'


def test_a_new_message_discards_an_unread_reply(lab, transport):
    generator = lab(transport=transport).visa("generator")
    generator.write("*IDN?")
    assert generator.query("SYST:ERR?") == '-410,"Query INTERRUPTED"'


def test_an_unknown_query_gets_silence_and_shows_in_the_status_byte(lab, transport):
    generator = lab(transport=transport).visa("generator")
    assert generator.read_stb() == 0
    generator.write("WHAT?")
    generator.timeout = 50
    with pytest.raises(pyvisa.VisaIOError, match="VI_ERROR_TMO"):
        generator.read()
    generator.timeout = 20_000
    generator.clear()
    assert generator.query("*OPC?") == "1" and generator.read_stb() == 4
    errors = [generator.query("SYST:ERR?").partition(",")[0] for _ in range(2)]
    assert errors == ["-113", "-420" if transport == "vxi11" else "+0"]


@pytest.mark.parametrize(
    "data",
    [b"*IDN?\n" * 4, struct.pack(">2sBBIQ", b"HS", 0, 0, 0, 2**60), b"\x80\0\0\x0c" + bytes(12)],
    ids=["text", "oversized", "incomplete"],
)
def test_a_client_with_the_wrong_protocol_is_dropped(lab, transport, data):
    lab = lab(transport=transport)
    with socket.create_connection(("127.0.0.1", port_of(lab.addresses["awg"])), 20) as client:
        client.sendall(data)
        with suppress(ConnectionResetError):
            assert client.recv(100) == b""
    assert "M8190A" in lab.visa("awg").query("*IDN?")
