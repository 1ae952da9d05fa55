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


WANTED = GeneratorSettings(10e9, -10)
ON_AIR = {"carrier_hz": 10e9, "power_dbm": -10, "modulation": "I/Q"}


def output(lab):
    carrier = lab.bench._rack.carrier
    return carrier.frequency_hz, carrier.power_dbm


def test_the_last_users_modulation_is_switched_off(lab):
    lab = lab(faults={"leftover_state": True})
    paths = ["AM1", "AM2", "AM:WID", "FM1", "FM2", "PM1", "PM2", "PULM", "DM"]
    states = ";".join(f":{path}:STAT?" for path in paths)
    assert set(lab.visa("generator").query(states).split(";")) == {"1"}
    lab.radiate()
    assert set(lab.visa("generator").query(states).split(";")) == {"0"}
    assert lab.bench._rack.carrier.locked


@pytest.mark.parametrize(
    "leftover",
    [
        "*RST",
        "UNIT:POW V",
        "POW:REF 20;REF:STAT ON",
        "POW:ALC:SEAR:REF MOD",
        "FREQ:MULT 2;OFFS 1e9",
        "FREQ:REF 1e9;REF:STAT ON",
    ],
)
def test_the_output_is_what_was_asked_for(lab, leftover):
    lab = lab()
    assert lab.visa("generator").query(f"{leftover};:SYST:ERR?").startswith("+0")
    lab.play()
    lab.radiate()
    assert output(lab) == (10e9, -10)


def test_one_power_search_follows_each_set_up_and_only_as_rf_comes_on(lab):
    lab, lines = lab(), []
    generator = lab.connected("generator", transcript=lines.append)
    for count, power_dbm in enumerate([-10, -20]):
        generator.configure(GeneratorSettings(10e9, power_dbm))
        assert sum("ONCE" in line for line in lines) == count
        for _ in range(2):
            generator.set_rf(True)
            assert output(lab) == (10e9, power_dbm)
            generator.set_rf(False)
    assert sum("ONCE" in line for line in lines) == 2


def test_a_failed_power_search_leaves_rf_off(lab):
    generator = lab().connected("generator")
    generator.configure(GeneratorSettings(40e9, 24))
    with pytest.raises(InstrumentError, match="power search failed"):
        generator.set_rf(True)
    assert not generator.rf_is_on()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("FREQ 12e9", "12 GHz, -10 dBm"),
        ("POW:OFFS -20", "10 GHz, 10 dBm"),
        ("FM:STAT ON", "I/Q, FM"),
    ],
)
def test_rf_stays_off_if_the_settings_have_changed_since_the_set_up(lab, change, message):
    lab, lines = lab(), []
    generator = lab.connected("generator", transcript=lines.append)
    generator.configure(WANTED)
    lab.visa("generator").query(f"{change};*OPC?")
    with pytest.raises(InstrumentError, match=f"10 GHz, -10 dBm.*{message}"):
        generator.set_rf(True)
    assert not any("OUTP ON" in line for line in lines)


def test_missing_options_do_not_fail_a_set_up(lab, monkeypatch):
    monkeypatch.setattr("sim_hw._models._e8267d.OPTIONS", "016,544")
    generator = lab().connected("generator")
    assert generator.read_back()["modulation"] == "off"
    wanted = GeneratorSettings(10e9, -10, external_reference=True)
    assert generator.configure(wanted) == wanted
    generator.set_rf(True)
    assert generator.read_back() == ON_AIR


@pytest.mark.parametrize(
    ("change", "changed"),
    [
        ("FREQ 12e9", {"carrier_hz": 12e9}),
        ("FREQ:MULT 4;OFFS 2e9", {"carrier_hz": 2e9}),
        ("FREQ:REF 1e9;REF:STAT ON", {"carrier_hz": 11e9}),
        ("POW:OFFS -15;:POW -10", {"power_dbm": 5}),
        ("POW:REF 7;REF:STAT ON", {"power_dbm": -3}),
        ("POW:REF 7;:FREQ:REF 1e9", {}),
        ("UNIT:POW DBUVEMF", {}),
        ("UNIT:POW VEMF", {}),
        ("UNIT:POW DBUV;:POW 107", {"power_dbm": 0.01}),
        ("UNIT:POW V;:POW 1", {"power_dbm": 13.01}),
        ("AM1:STAT ON;:AM2:STAT ON", {"modulation": "I/Q, AM"}),
        ("PM2:STAT ON;:PULM:STAT ON", {"modulation": "I/Q, PM, pulse"}),
        ("AM:STAT ON;:OUTP:MOD OFF", {"modulation": "off"}),
        ("WDM:STAT OFF;:DM:STAT ON", {"modulation": "narrowband I/Q"}),
        ("POW:ALC ON", {"modulation": "I/Q, ALC"}),
        ("FREQ:MODE LIST", {"modulation": "I/Q, frequency list"}),
        ("POW:MODE SWE;:OUTP:MOD OFF", {"modulation": "power sweep"}),
    ],
)
def test_the_read_back_is_the_true_output_in_one_round_trip(lab, change, changed):
    lab, lines = lab(), []
    lab.radiate()
    lab.visa("generator").query(f"POW:ALC:SEAR ON;:{change};*OPC?")
    lab.generator.transcript = lines.append
    now = lab.generator.read_back()
    assert now == ON_AIR | changed and len(lines) == 2
    assert (now["carrier_hz"], now["power_dbm"]) == pytest.approx(output(lab))
