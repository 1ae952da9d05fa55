"""The command tree, its settings and the error queue."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sim_hw import Simulation
from sim_hw._models import E8267d, Infiniium, M8190a, TektronixMso
from sim_hw._rack import Rack

from ..scpi_messages import codes, say


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("FREQU?", -113),
        ("OUTP:MOD ON;FREQ?", -113),
        ("FREQ:", -102),
        ("FREQ 1,,2", -102),
        ('RAD:ARB:WAV "open', -102),
        ("MEM:DATA 'x',#3ab", -102),
        ("FREQ high", -104),
        ('FREQ "1"', -104),
        ("FREQ 1e9,2", -108),
        ("FREQ", -109),
        ("FREQ 1 V", -131),
        ("FREQ 1e999", -222),
        ("OUTP MAYBE", -224),
    ],
)
def test_a_mistake_is_queued_and_not_answered(generator, command, code):
    assert (say(generator, command), codes(generator)) == ([], [code])


def test_limits_defaults_and_clamping(generator):
    replies = say(generator, "POW MAX;POW?;POW DEF;POW?;POW? MAX;POW 99;POW?")
    assert ([float(reply) for reply in replies], codes(generator)) == ([25, -135, 25, 25], [-222])


def test_a_command_error_ends_the_message_and_an_execution_error_does_not(generator):
    assert say(generator, "OUTP MAYBE;*OPC?;WHAT;*OPC?") == ["1"]
    assert say(generator, "*ESR?;*ESR?") == [str(128 + 32 + 16), "0"]


def test_the_error_queue_overflows_outlives_a_reset_and_is_cleared(generator):
    for _ in range(40):
        say(generator, "WHAT")
    say(generator, "*RST")
    assert codes(generator) == [-113] * 29 + [-350]
    assert say(generator, "SYST:ERR?;*CLS;ERR?") == ['-113,"Undefined header"', '+0,"No error"']


@pytest.mark.parametrize(
    ("model", "message", "values"),
    [
        (E8267d, "OUTP +1;OUTP?;OUTP 0.0;OUTP?", [1, 0]),
        (M8190a, "MARK2:SAMP:VOLT:AMPL 1;OFFS 750mV;LOW?;HIGH?;AMPL?", [0.25, 1.25, 1]),
        (Infiniium, "ACQ:SRAT 1e6;:TIM:SCAL 1ms;RANG?;:ACQ:POIN?", [0.01, 1000]),
        (Infiniium, "TIM:DELAY 2us;POS?;:CHAN2:SCAL 0.1;RANG?", [2e-6, 0.8]),
    ],
)
def test_one_setting_has_several_spellings(model, message, values):
    replies = say(model(Rack(Simulation())), message)
    assert [float(reply) for reply in replies] == pytest.approx(values)


def test_a_missing_suffix_means_one():
    awg = M8190a(Rack(Simulation()))
    assert say(awg, ":INIT:CONT 0;GATE2 1;CONT1?;CONT2?;GATE2?;GATE3?") == ["0", "1", "1"]
    assert codes(awg) == [-114]


@pytest.mark.parametrize("model", [E8267d, M8190a, Infiniium, TektronixMso])
@given(data=st.data())
def test_nonsense_never_stops_an_instrument(model, data):
    words = "; : , ? * ' \" #0 1 -3 1e400 MAX ON CHAN2 \xff FREQ TRAC:DEF WAV:DATA CURV ACQ:POIN"
    message = "".join(data.draw(st.lists(st.sampled_from([" ", *words.split()]))))
    device = model(Rack(Simulation()))
    say(device, message)
    assert "SIM" in say(device, "*IDN?")[0]
