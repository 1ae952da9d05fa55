"""The E8267D driver's commands, and their order."""

import pytest

from instruments import GeneratorSettings, Identity, InstrumentError

from .scripted_link import PSG, scripted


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


def test_rf_goes_off_before_anything_else_is_set(lab):
    lines = []
    lab().connected("generator", transcript=lines.append).configure(GeneratorSettings(1e10, 0))
    assert lines[2:5] == ["generator > :OUTP OFF", "generator > :OUTP?", "generator < 0"]
