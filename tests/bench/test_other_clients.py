"""Our simulators, driven by clients that we did not write."""

import shutil
import subprocess
import sys
import warnings
from contextlib import closing, contextmanager
from types import SimpleNamespace

import numpy as np
import pytest
import serial

from instruments import driver
from sim_hw import Simulation
from sim_hw._models._gs232 import Gs232
from sim_hw._rack import Rack
from sim_hw._serial import SocketLine, open_line

from .conftest import AWG_RATE_HZ, BEAT_HZ, PERIOD_S, RAMP, RECORD, joined, strongest_hz, take

on_a_pty = pytest.mark.skipif(sys.platform == "win32", reason="needs a pty")


@contextmanager
def quietly():
    """Their warnings are not ours to mend."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def imported(name):
    with quietly():
        return pytest.importorskip(name, exc_type=ImportError)


@pytest.mark.parametrize("width", ["wpr", "wsp"])
def test_a_ramp_from_pyarbtools_gives_the_right_beat(lab, width):
    lab = lab()
    lab.radiate()
    awg = imported("pyarbtools.instruments").M8190A("127.0.0.1", port=lab.port("awg"), reset=True)
    with closing(awg):
        awg.configure(fs=AWG_RATE_HZ, res=width, out1="dac", amp1=0.7, amp2=0.7, refSrc="int")
        awg.write("trace2:dwidth " + width)
        awg.write("marker1:sample:voltage:high 1")
        for channel, part in enumerate([RAMP.real, RAMP.imag], 1):
            segment = awg.download_wfm(part, ch=channel, wfmFormat="real")
            awg.play(segment, ch=channel)
        awg.err_check()
    digitizer = lab.connected("digitizer")
    digitizer.configure(RECORD)
    assert strongest_hz(take(digitizer, 3)[0, :, 0]) == BEAT_HZ
    assert np.diff(joined(digitizer.read(), "time_s")) == pytest.approx(PERIOD_S)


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


def test_pymeasure_turns_the_table(lab):
    lab = lab(positioner="esp300", realtime=True)
    with serial.serial_for_url(lab.addresses["positioner"], 19200, timeout=20) as port, quietly():
        adapter = imported("pymeasure.adapters").SerialAdapter(port, "\r", "\r\n")
        theirs = imported("pymeasure.instruments.newport").ESP300(adapter)
        theirs.x.position = 1.5
        assert theirs.error == 113  # the motor is off
        theirs.x.enable()
        theirs.x.position = 1.5
        theirs.x.wait_for_stop()
        assert (theirs.x.position, theirs.x.units, theirs.x.enabled) == (1.5, "degree", True)
        theirs.x.define_position(10)
        theirs.x.right_limit = 20
        theirs.x.position = 30
        assert [theirs.error, theirs.error] == [106, 0]
    assert lab.connected("positioner").position_deg() == (10, None)


def test_qcodes_reads_the_beat_off_the_infiniium(lab, monkeypatch):
    lab = lab()
    lab.play()
    lab.radiate()
    theirs = imported("qcodes.instrument_drivers.Keysight.Infiniium")
    # QCoDeS 0.58 gives pyvisa a type alias as the container, which fails on any instrument.
    monkeypatch.setattr(theirs, "npt", SimpleNamespace(NDArray=np.array), raising=False)
    scope = theirs.KeysightInfiniium("scope", lab.addresses["digitizer"], visalib="@py")
    with closing(scope):
        assert (scope.min_pts, scope.max_srat, scope.max_bw) == (16, 20e9, 2e9)
        scope.sample_rate(RECORD.sample_rate_hz)
        scope.acquire_points(RECORD.samples)
        scope.timebase_position(0.5e-3)
        scope.ch1.range(1)
        scope.trigger_edge_source("AUX")
        scope.trigger_level_aux(0.5)
        scope.trigger_sweep("TRIG")
        scope.digitize()
        volts, time_s = scope.ch1.trace(), scope.ch1.time_axis()
        assert scope.ask(":SYST:ERR?") == "0"
    assert strongest_hz(volts) == BEAT_HZ
    assert time_s[0] == pytest.approx(0.1e-3, abs=1 / RECORD.sample_rate_hz)
    ours = lab.connected("digitizer")
    ours.configure(RECORD)
    ours_v = take(ours, 1) * next(ours.read()).volts_per_code[0]
    assert volts.std() == pytest.approx(ours_v.std(), rel=0.02)


@on_a_pty
@pytest.mark.skipif(not shutil.which("rotctl"), reason="Hamlib's rotctl is not installed")
@pytest.mark.parametrize(("model", "number"), [("A", "601"), ("B", "603")])
def test_hamlib_points_the_rotator(model, number):
    rack = Rack(Simulation())
    with closing(open_line(Gs232(rack, model), rack)) as line:
        command = ["rotctl", "-m", number, "-r", line.address, "-C", "timeout=5000"]
        subprocess.run([*command, "P", "123", "45"], check=True, timeout=60)
        with driver("positioner", "gs232")(line.address, timeout_s=20) as ours:
            assert ours.connect().model == f"GS-232{model}"
            assert ours.position_deg() == (123, 45)
            ours.move_to(7, 80)
        answer = subprocess.check_output([*command, "p"], text=True, timeout=60)
    assert [float(angle) for angle in answer.split()] == [7, 80]


@pytest.mark.parametrize("kind", [open_line, SocketLine])
def test_the_rotator_refuses_the_lf_of_cr_lf_on_either_kind_of_line(kind):
    rack = Rack(Simulation())
    with (
        closing(kind(Gs232(rack), rack)) as line,
        serial.serial_for_url(line.address, timeout=20) as port,
    ):
        port.write(b"c\r\nW001 002\rC2\r")
        expected = b"AZ=000\r\n?>\r\n\rAZ=001  EL=002\r\n"
        assert port.read(len(expected)) == expected
