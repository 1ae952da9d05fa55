"""Several clients on one instrument's socket."""

import socket


def test_clients_share_an_instrument_and_half_a_message_is_not_obeyed(lab):
    lab = lab()
    first, second = lab.visa("generator"), lab.socket("generator")
    second.sendall(b"POW -7;*OPC?\nOUTP ON")
    second.shutdown(socket.SHUT_WR)
    with second.makefile("rb") as replies:
        assert replies.read() == b"1\n"
    first.write("WHAT?")
    assert first.query("POW?;OUTP?") == "-7.0000000000000E+00;0"
