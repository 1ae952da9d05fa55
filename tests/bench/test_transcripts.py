"""The drivers against scripted replies, as makers and users have published them."""

import socket
import threading
from contextlib import contextmanager

import numpy as np
import pytest

from instruments import GeneratorSettings, Identity, InstrumentError, LinkError, driver

from .conftest import take


@contextmanager
def scripted(role, name, script):
    """A driver whose messages must be those of `script`, a list of (message, reply)."""
    serial, heard = role == "positioner", []
    end = "\r" if serial else "\n"

    def serve():
        link, _ = server.accept()
        with link, link.makefile("r", newline=end) as messages:
            for (_, reply), message in zip(script, messages, strict=False):
                heard.append(message.removesuffix(end))
                link.sendall(reply.encode())
            heard.extend(messages)

    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        address = (
            f"socket://127.0.0.1:{port}@4800" if serial else f"TCPIP::127.0.0.1::{port}::SOCKET"
        )
        instrument = driver(role, name)(address, timeout_s=20)
        thread = threading.Thread(target=serve, daemon=True)
        thread.start()
        try:
            yield instrument
        finally:
            instrument.close()
            thread.join(20)
    assert heard == [message for message, _ in script]


PSG = ("*IDN?", "Agilent Technologies, E8267D, US50350080, C.06.10\n")


def test_rf_on_and_off():
    script = [
        PSG,
        ("*CLS", ""),
        (":OUTP ON", ""),
        (":SYST:ERR?", '+0,"No error"\n'),
        ("*OPC?", "1\n"),
        (":OUTP?", "1\n"),
        (":OUTP OFF", ""),
        (":OUTP?", "1\r\n"),
    ]
    with scripted("generator", "e8267d", script) as generator:
        identity = generator.connect()
        assert identity == Identity("Agilent Technologies", "E8267D", "US50350080", "C.06.10")
        generator.set_rf(True)
        with pytest.raises(InstrumentError, match="did not switch RF off"):
            generator.set_rf(False)


@pytest.mark.parametrize("reply", ["1\n", "<html>\n"])
def test_a_stale_or_foreign_reply_is_no_identity(reply):
    with (
        scripted("awg", "m8190a", [("*IDN?", reply)]) as awg,
        pytest.raises(LinkError, match=rf"answered \*IDN\? with '{reply.strip()}'"),
    ):
        awg.connect()


def test_words_where_a_number_is_due_drop_the_link():
    with scripted("generator", "e8267d", [PSG, (":OUTP?", "nan\n")]) as generator:
        generator.connect()
        with pytest.raises(LinkError, match="with 'nan'"):
            generator.rf_is_on()
        with pytest.raises(LinkError, match="not connected"):
            generator.rf_is_on()


@pytest.mark.parametrize(
    ("name", "identity", "greeting"),
    [
        ("infiniium", "KEYSIGHT TECHNOLOGIES,DSOS204A,MY58150181,06.30.00701", [":SYST:HEAD OFF"]),
        ("infiniium", "Agilent Technologies,DSO91304A,0,0", [":SYST:HEAD OFF"]),
        ("infiniium", "KEYSIGHT TECHNOLOGIES,MXR058A,0,0", [":SYST:HEAD OFF"]),
        ("tektronix-mso", "TEKTRONIX,MSO68B,200201,CF:91.1CT FV:1.41", ["HEAD 0", "VERB 0"]),
    ],
)
def test_a_scope_of_the_family_is_greeted(name, identity, greeting):
    script = [("*IDN?", identity + "\n"), *((command, "") for command in greeting)]
    with scripted("digitizer", name, script) as scope:
        assert scope.connect().model == identity.split(",")[1]


@pytest.mark.parametrize(
    ("name", "model"),
    [("infiniium", "DSOX1204G"), ("infiniium", "MSO64B"), ("tektronix-mso", "MSO5204B")],
)
def test_any_other_scope_is_sent_nothing_more(name, model):
    with (
        scripted("digitizer", name, [("*IDN?", f"Maker,{model},0,0\n")]) as scope,
        pytest.raises(InstrumentError, match=f"calls itself '{model}'"),
    ):
        scope.connect()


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


def test_a_transcript_is_short_printable_lines_with_blocks_by_their_size(lab):
    lines = []
    assert np.any(take(lab().ready(transcript=lines.append), 100))
    assert "digitizer < <320000 bytes>" in lines
    assert all(line.isprintable() and len(line) < 250 for line in lines)


def test_rf_goes_off_before_anything_else_is_set(lab):
    lines = []
    lab().connected("generator", transcript=lines.append).configure(GeneratorSettings(1e10, 0))
    assert lines[2:5] == ["generator > :OUTP OFF", "generator > :OUTP?", "generator < 0"]
