"""The simulated E8267D, driven by clients that we did not write."""

from contextlib import closing

import pytest

from ..bench_rig import RAMP
from ..other_clients import imported, quietly


def test_pyarbtools_runs_the_generator(lab):
    lab = lab()
    theirs = imported("pyarbtools.instruments").VSG("127.0.0.1", port=lab.port("generator"))
    ours = lab.connected("generator")
    with closing(theirs):
        theirs.configure(cf=9.66e9, amp=-12, alcState=0, fs=50e6, iqScale=70, refSrc="int")
        assert (theirs.cf, theirs.amp, theirs.fs) == (9.66e9, -12, 50e6)
        theirs.play(theirs.download_wfm(RAMP[:1000].astype(complex), "ramp"))
        assert ours.rf_is_on() and not ours.locked_to_external()
        theirs.delete_wfm("ramp")
        assert not ours.rf_is_on()
        with pytest.raises(Exception, match="out of range"):
            theirs.configure(fs=500e6)


def test_pymeasure_runs_the_generator(lab):
    lab = lab()
    with quietly():
        theirs = imported("pymeasure.instruments.agilent").Agilent8257D(
            lab.addresses["generator"], visa_library="@py", read_termination="\n", timeout=20_000
        )
    with closing(theirs.adapter.connection):
        theirs.frequency, theirs.power = 9.66e9, -7.5
        theirs.enable()
        assert (theirs.frequency, theirs.power, theirs.is_enabled) == (9.66e9, -7.5, True)
        assert lab.connected("generator").rf_is_on()
        theirs.shutdown()
        assert not theirs.is_enabled
        assert theirs.ask("SYST:ERR?") == '+0,"No error"'


@pytest.mark.parametrize(
    ("message", "power_dbm"),
    [
        ("OUTP ON", -7),
        ("POW:ALC:SEAR ONCE;:OUTP ON", -7),
        ("OUTP ON;:POW:ALC:SEAR ONCE", -10),
        ("OUTP ON;:POW:ALC:SEAR ONCE;:FREQ 9e9", -7),
        ("OUTP ON;:POW:ALC:SEAR ON;:FREQ 9e9", -10),
        ("OUTP ON;:POW:ALC:SEAR ONCE;SEAR:REF MOD;:POW:ALC:SEAR ONCE", -10 + 3.098),
    ],
)
def test_with_alc_off_only_a_power_search_with_rf_on_levels_the_output(lab, message, power_dbm):
    lab = lab()
    lab.play()
    lab.visa("generator").query(f"FREQ 10e9;POW -10;POW:ALC OFF;:{message};*OPC?")
    assert lab.bench._rack.carrier.power_dbm == pytest.approx(power_dbm, abs=0.01)
