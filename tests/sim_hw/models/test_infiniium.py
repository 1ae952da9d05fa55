"""The simulated Infiniium: its data formats, blocking capture, and QCoDeS as a client."""

from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest

from ..bench_rig import BEAT_HZ, PERIOD_S, RECORD, strongest_hz, take
from ..other_clients import imported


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


def test_the_list_of_trigger_times_follows_the_format(lab):
    lab = lab()
    take(lab.ready(), 3)
    scope, times_s = lab.visa("digitizer"), pytest.approx(np.arange(3) * PERIOD_S)
    assert scope.query_ascii_values("WAV:FORM ASC;SEGM:XLIS? TTAG") == times_s
    assert scope.query_binary_values("WAV:FORM BIN;SEGM:XLIS? TTAG", "d") == times_s
    assert scope.query("WAV:FORM WORD;SEGM:XLIS? TTAG;:SYST:ERR?") == "-221"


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
    assert time_s[0] == pytest.approx(0.34e-3, abs=1 / RECORD.sample_rate_hz)
    ours = lab.connected("digitizer")
    ours.configure(RECORD)
    ours_v = take(ours, 1) * next(ours.read()).volts_per_code[0]
    assert volts.std() == pytest.approx(ours_v.std(), rel=0.02)
