"""Identifying a SCPI instrument on connecting."""

import pytest

from instruments import InstrumentError, LinkError

from .scripted_link import scripted


@pytest.mark.parametrize("reply", ["1\n", "<html>\n"])
def test_a_stale_or_foreign_reply_is_no_identity(reply):
    with (
        scripted("awg", "m8190a", [("*IDN?", reply)]) as awg,
        pytest.raises(LinkError, match=rf"answered \*IDN\? with '{reply.strip()}'"),
    ):
        awg.connect()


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
