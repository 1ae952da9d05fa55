"""Reading a VISA resource over each transport, and how each fails."""

import gc
import itertools
import logging
import socket

import numpy as np
import pytest

from instruments import LinkError, _ports, driver

from ..sim_hw.bench_rig import DIGITIZERS, take
from ..sim_hw.transports import TRANSPORTS, WITH_END

NEVER_S = 3600  # a test that waits this out has hung


@pytest.mark.parametrize("name", DIGITIZERS)
@pytest.mark.parametrize("fault", ["line_ends_in_samples", "no_block_terminator"])
def test_pyvisas_own_reads_give_the_same(lab, name, fault, monkeypatch):
    """On a raw socket too, which is the path that a vendor's VISA takes."""
    direct = take(lab(name, faults={fault: True}).ready(), 2)
    monkeypatch.setattr(_ports, "_socket_of", lambda _: None)
    for transport in TRANSPORTS:
        digitizer = lab(name, faults={fault: True}, transport=transport).ready()
        assert np.array_equal(take(digitizer, 2), direct)
        assert digitizer.stop() == 2


@pytest.mark.parametrize("transport", WITH_END)
def test_a_block_that_ends_early_is_a_link_error(lab, transport, monkeypatch):
    lab = lab(transport=transport)
    digitizer, scope = lab.ready(), lab.bench._devices["digitizer"]
    take(digitizer, 2)
    execute = scope.execute

    def headers_only(message):
        return [r if isinstance(r, str) else itertools.islice(r, 1) for r in execute(message)]

    monkeypatch.setattr(scope, "execute", headers_only)
    digitizer.timeout_s = 1 if transport == "vxi11" else NEVER_S
    digitizer.connect()
    with pytest.raises(LinkError, match=r"DATA\?( within|: its reply ended early)"):
        list(digitizer.read())


def test_an_empty_reply_over_hislip_is_a_link_error(lab):
    lab = lab(transport="hislip")
    lab.bench._devices["awg"].identity = ""
    with pytest.raises(LinkError, match="its reply ended early"):
        lab.connected("awg", timeout_s=NEVER_S)


@pytest.mark.parametrize("transport", WITH_END)
@pytest.mark.parametrize("size", [20_479, 20_480, 20_481, 40_960, 2**20])
def test_a_text_reply_may_have_any_length(lab, transport, size):
    lab = lab(transport=transport)
    lab.bench._devices["awg"].identity = identity = "Keysight,M8190A,0,".ljust(size - 1, "7")
    assert lab.driver("awg").connect().firmware == identity.split(",")[3]


def test_a_text_reply_has_a_limit(lab, monkeypatch):
    monkeypatch.setattr(_ports, "_MAX_LINE_BYTES", 30_000)
    lab = lab(transport="vxi11")
    lab.bench._devices["awg"].identity = "7" * 100_000
    with pytest.raises(LinkError, match="over 30000 bytes"):
        lab.connected("awg")


@pytest.mark.parametrize("transport", TRANSPORTS)
class TestABadLink:
    def test_silence_is_reported_and_the_late_reply_is_never_taken(self, lab, transport):
        lab = lab(transport=transport, faults={"late_reply": "awg", "late_reply_s": NEVER_S})
        awg = lab.connected("awg", timeout_s=1)
        with pytest.raises(LinkError, match=r"did not answer \*OPC\? within 1 s"):
            awg.stop()
        assert awg.connect().model == "M8190A"

    @pytest.mark.parametrize("how", ["close", "stall"])
    def test_a_broken_download_can_be_taken_up(self, lab, transport, how):
        lab = lab(transport=transport, faults={"broken_download": how})
        digitizer = lab.ready(timeout_s=NEVER_S if how == "close" else 1)
        with pytest.raises(LinkError, match="cut off" if how == "close" else "did not answer"):
            take(digitizer, 100)
        digitizer.connect()
        assert sum(len(piece.codes) for piece in digitizer.read()) == 100

    def test_rf_goes_off_on_a_new_link_after_the_old_one_drops(self, lab, transport):
        lab = lab(transport=transport, faults={"dropped_link": "generator"})
        digitizer, generator = lab.ready(), lab.connected("generator", timeout_s=NEVER_S)
        take(digitizer, 2)
        with pytest.raises(LinkError, match="cut off"):
            generator.set_rf(False)
        assert lab.bench._rack.carrier.rf_on
        generator.connect()
        generator.set_rf(False)
        assert not lab.bench._rack.carrier.rf_on

    def test_rf_goes_off_on_a_second_link_while_the_first_hangs(self, lab, transport):
        lab = lab(transport=transport, faults={"late_reply": "generator", "late_reply_s": NEVER_S})
        hung = lab.visa("generator")
        hung.write("OUTP ON;*OPC?")
        generator = lab.connected("generator")
        while not generator.rf_is_on():
            pass
        generator.set_rf(False)
        assert not lab.bench._rack.carrier.rf_on


@pytest.mark.filterwarnings("ignore::ResourceWarning")  # pyvisa-py leaves a failed socket open
@pytest.mark.parametrize("form", ["127.0.0.1,{}::inst0", "127.0.0.1::hislip0,{}"])
def test_an_error_gives_the_address_where_nobody_listens(form, caplog):
    caplog.set_level(logging.CRITICAL, "pyvisa")  # a logged traceback would keep that socket
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"TCPIP::{form.format(ours.getsockname()[1])}::INSTR"
        with pytest.raises(LinkError, match=f"{address} cannot be reached: Connection refused"):
            driver("awg", "m8190a")(address).connect()
    gc.collect()
