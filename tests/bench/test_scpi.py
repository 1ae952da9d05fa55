"""The simulators' SCPI, by the rules of IEEE 488.2."""

import io
import socket

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sim_hw import SimulatedBench, Simulation
from sim_hw._models._e8267d import E8267d
from sim_hw._models._infiniium import Infiniium
from sim_hw._models._m8190a import M8190a
from sim_hw._models._tektronix import TektronixMso
from sim_hw._rack import Rack
from sim_hw._scpi._syntax import Command, read_message

from .conftest import BEAT_HZ, RECORD, strongest_hz, take


def say(device, message):
    return device.execute(read_message(io.BytesIO(message.encode("latin-1") + b"\n")))


def codes(device):
    return [error.code for error in device.errors]


@pytest.fixture
def generator():
    return E8267d(Rack(Simulation()))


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
        (Infiniium, "ACQ:SRAT 1e6;:TIM:SCAL 1ms;RANG?;:ACQ:POIN?", [0.01, 10_000]),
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


@pytest.mark.parametrize(
    ("message", "errors"),
    [
        ("FREQ:RAST 12e9;:TRAC1:DWID WPR;:FREQ:RAST 1e9", []),
        ("FREQ:RAST 12e9;:TRAC1:DWID WPR", [-221]),
        ("TRAC:DEF 1,320;DATA 1,319,#14abcd", [-223]),
        ("TRAC:DEF 1,336", [-222]),
        ("TRAC:DEF 1,1073741824", [-223]),
        ("TRAC:DEF 1,320;:INIT:IMM;:TRAC:DEL 1", [-221]),
        ("INIT:IMM", [-221]),
        ("VOLT 0.9", [-222]),
    ],
)
def test_the_awgs_limits(message, errors):
    awg = M8190a(Rack(Simulation()))
    say(awg, message)
    assert codes(awg) == errors


@given(st.lists(st.sampled_from([b"\n", b"\r", b";", b'"', b"#", b",", b"\0", b" "])).map(b"".join))
def test_a_block_holds_any_bytes(data):
    stream = io.BytesIO(b"""A:B "x;""y", #4%04d%b;C\nD\n""" % (len(data), data))
    assert read_message(stream) == [Command(":A:B", ('"x;""y"', data)), Command(":A:C")]
    assert read_message(stream) == [Command(":D")]


@pytest.mark.parametrize("model", [E8267d, M8190a, Infiniium, TektronixMso])
@given(data=st.data())
def test_nonsense_never_stops_an_instrument(model, data):
    words = "; : , ? * ' \" #0 1 -3 1e400 MAX ON CHAN2 \xff FREQ TRAC:DEF WAV:DATA CURV ACQ:POIN"
    message = "".join(data.draw(st.lists(st.sampled_from([" ", *words.split()]))))
    device = model(Rack(Simulation()))
    say(device, message)
    assert "SIM" in say(device, "*IDN?")[0]


def test_clients_share_an_instrument_and_half_a_message_is_not_obeyed(lab):
    lab = lab()
    first, second = lab.visa("generator"), lab.socket("generator")
    second.sendall(b"POW -7;*OPC?\nOUTP ON")
    second.shutdown(socket.SHUT_WR)
    with second.makefile("rb") as replies:
        assert replies.read() == b"1\n"
    first.write("WHAT?")
    assert first.query("POW?;OUTP?") == "-7.0000000000000E+00;0"


def test_the_infiniiums_formats_agree_and_the_wrong_byte_order_is_rubbish(lab):
    lab = lab()
    words = take(lab.ready(), 1)[0, :, 0]
    scope = lab.visa("digitizer")

    def fetch(setup, datatype="h", big=False):
        return scope.query_binary_values(f"WAV:{setup};DATA?", datatype, big, np.array)

    assert np.array_equal(fetch("BYT MSBF", big=True), words)
    assert strongest_hz(words) == BEAT_HZ
    assert abs(np.corrcoef(fetch("BYT MSBF"), words)[0, 1]) < 0.2
    step_v = float(scope.query("WAV:YINC?"))
    assert np.array_equal(fetch("FORM BYTE", "b"), words >> 8)
    assert scope.query_ascii_values("WAV:FORM ASC;DATA?") == pytest.approx(words * step_v, rel=1e-5)
    assert len(scope.query("WAV:PRE?").split(",")) == 24
    assert scope.query("SYST:HEAD ON;:WAV:POIN?") == f":WAV:POIN {RECORD.samples}"


def test_each_fastframe_is_a_block_and_a_short_stop_cuts_it_silently(lab):
    lab = lab("tektronix-mso")
    frames = take(lab.ready(), 3)[:, :10, 0].astype("<i2")
    scope = lab.visa("digitizer")
    scope.write("DAT:STOP 10;FRAMESTAR 1;:CURV?")
    expected = b";".join(b"#220" + frame.tobytes() for frame in frames) + b"\n"
    assert scope.read_bytes(len(expected)) == expected


def test_a_blocking_capture_waits_for_its_trigger(lab):
    lab = lab()
    scope = lab.connected("digitizer")
    scope.configure(RECORD)
    blocked = lab.socket("digitizer")
    blocked.sendall(b":DIG;*OPC?\n")
    blocked.settimeout(0.1)
    with pytest.raises(TimeoutError):
        blocked.recv(2)
    lab.play()
    blocked.settimeout(20)
    assert blocked.recv(2) == b"1\n"


@pytest.mark.parametrize("role", ["digitizer", "positioner"])
def test_an_unknown_model_is_refused_with_the_known_ones(role):
    with pytest.raises(ValueError, match=rf"no simulated {role} 'x6', only \S+ and \S+"):
        SimulatedBench(Simulation(), **{role: "x6"})
