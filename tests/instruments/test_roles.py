"""What each role promises, held against every driver of that role over every transport."""

import socket
import time
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from pytest import approx

from instruments import AwgSettings, GeneratorSettings, InstrumentError, LinkError, driver
from instruments._registry import _BUILT_IN
from sim_hw import Scene

from ..sim_hw.bench_rig import (
    BEAT_HZ,
    DIGITIZERS,
    ECHO_V,
    MARKER,
    PERIOD_S,
    POINT,
    POSITIONERS,
    RAMP,
    RECORD,
    joined,
    strongest_hz,
    take,
)
from ..sim_hw.transports import TRANSPORTS

EVERY = [(role, name) for role, models in _BUILT_IN.items() for name in models]


@pytest.fixture(params=TRANSPORTS)
def transport(request):
    return request.param


@pytest.fixture
def lab(lab, transport):
    return partial(lab, transport=transport)


def lab_with(lab, role, name, **options):
    return lab(**({role: name} if role in ("digitizer", "positioner") else {}), **options)


def test_these_tests_cover_every_driver():
    assert (list(_BUILT_IN["digitizer"]), list(_BUILT_IN["positioner"])) == (
        DIGITIZERS,
        POSITIONERS,
    )


@pytest.mark.parametrize(("role", "name"), EVERY)
class TestAnyInstrument:
    def test_says_nothing_until_connected_and_can_connect_again(self, lab, role, name):
        lines = []
        instrument = lab_with(lab, role, name).driver(role, transcript=lines.append)
        instrument.close()
        assert lines == []
        identity = instrument.connect()
        assert identity.serial.startswith("SIM") or name == "gs232"
        assert instrument.connect() == identity
        assert {line.split()[1] for line in lines} == {">", "<"}

    def test_a_closed_link_is_a_link_error(self, lab, role, name):
        with lab_with(lab, role, name).driver(role) as instrument:
            pass
        with pytest.raises(LinkError, match="not connected"):
            instrument.rf_is_on() if role == "generator" else instrument.stop()

    @pytest.mark.parametrize("listening", [False, True], ids=["absent", "silent"])
    def test_an_error_gives_the_address_where_nobody_answers(self, role, name, listening):
        with socket.socket() as ours:
            ours.bind(("127.0.0.1", 0))
            if listening:
                ours.listen()
            port = ours.getsockname()[1]
            form = (
                "socket://127.0.0.1:{}" if role == "positioner" else "TCPIP::127.0.0.1::{}::SOCKET"
            )
            with pytest.raises(LinkError, match=f"{port}.* (cannot be reached|did not answer)"):
                driver(role, name)(form.format(port), timeout_s=0.1).connect()

    @pytest.mark.parametrize("address", ["", "no such port", "nonsense://x"])
    def test_a_malformed_address_is_a_link_error(self, role, name, address):
        with pytest.raises(LinkError, match="cannot be reached"):
            driver(role, name)(address).connect()


class TestAwg:
    def test_returns_what_it_chose(self, lab):
        wanted = AwgSettings(1.2e9, 0.9, external_reference=True)
        assert lab().connected("awg").configure(wanted) == wanted

    def test_a_refusal_names_the_command_and_the_reason(self, lab):
        with pytest.raises(InstrumentError, match=r"refused :FREQ:RAST 1000000.*out of range"):
            lab().connected("awg").configure(AwgSettings(1e6, 0.5))

    @pytest.mark.parametrize(
        ("iq", "markers", "reason"),
        [
            (RAMP[:1000], [], "multiple of 48"),
            (RAMP[:48], [], "from 240"),
            (RAMP * 1.01, [], "between -1 and 1"),
            (RAMP * np.nan, [], "between -1 and 1"),
            (RAMP, [MARKER[:-48]], "as long as"),
            (RAMP, [MARKER] * 5, "four markers"),
        ],
    )
    def test_refuses_what_it_cannot_play(self, lab, iq, markers, reason):
        awg = lab().connected("awg")
        awg.configure(AwgSettings(1e9, 0.5))
        with pytest.raises(InstrumentError, match=reason):
            awg.load(iq, markers)

    def test_every_sample_and_marker_arrives_across_several_pieces(self, lab):
        lab, random, length = lab(), np.random.default_rng(1), 48 * 12_000
        iq = random.uniform(-1, 1, (length, 2)).astype(np.float32).view(np.complex64).ravel()
        markers = np.repeat(random.random((4, length // 48)) < 0.5, 48, axis=1)
        awg = lab.connected("awg")
        awg.configure(AwgSettings(1e9, 0.5))
        awg.load(iq, list(markers))
        awg.start()
        played = lab.bench._rack.playback.baseband
        assert np.abs(played.iq - iq).max() < 0.71 / 8191
        assert np.array_equal(played.markers, markers)

    def test_plays_on_while_others_connect_and_stops_when_told(self, lab):
        lab = lab()
        lab.play()
        state = "OUTP1?;:OUTP2?;:STAT:OPER:RUN:COND?"
        lab.connected("awg").close()
        assert lab.visa("awg").query(state) == "1;1;3"
        lab.awg.stop()
        assert lab.visa("awg").query(state) == "0;0;0"


class TestGenerator:
    def test_configuring_switches_rf_off_and_connecting_does_not(self, lab):
        lab = lab()
        lab.radiate()
        generator = lab.connected("generator")
        assert generator.rf_is_on()
        chosen = generator.configure(GeneratorSettings(28.5e9, -3.456))
        assert chosen == GeneratorSettings(28.5e9, -3.46, external_reference=True)
        assert not generator.rf_is_on()

    def test_rf_goes_off_whatever_is_in_the_error_queue(self, lab):
        lab = lab()
        lab.radiate()
        other = lab.visa("generator")
        other.query("NONSENSE\n" * 40 + "*OPC?")
        lab.generator.set_rf(False)
        assert other.query("OUTP?") == "0"

    @pytest.mark.parametrize("wanted", [GeneratorSettings(220e9, 0), GeneratorSettings(1e9, 40)])
    def test_a_clamped_value_is_an_error(self, lab, wanted):
        with pytest.raises(InstrumentError, match="out of range"):
            lab().connected("generator").configure(wanted)

    @pytest.mark.parametrize("value", ["1e9;:OUTP ON", "1e9\n:OUTP ON", float("nan")])
    def test_only_numbers_reach_it(self, lab, value):
        lines = []
        generator = lab().connected("generator", transcript=lines.append)
        with pytest.raises(InstrumentError, match="cannot be set to"):
            generator.configure(GeneratorSettings(value, 0))
        assert not generator.rf_is_on()
        assert not any("FREQ" in line for line in lines)


@pytest.mark.parametrize("name", DIGITIZERS)
class TestDigitizer:
    def test_takes_the_lowest_rate_that_is_enough(self, lab, name):
        digitizer = lab(name).connected("digitizer")
        steps_hz = {
            "infiniium": [1e6, 5e6, 1.25e9, 2e9, 2.5e9, 5e9],
            "tektronix-mso": [1e6, 2.5e6, 1.25e9, 1.5625e9, 3.125e9, 6.25e9],
        }[name]
        for asked_hz, rate_hz in zip(
            [1e6, 2.01e6, 1.05e9, 1.3e9, 2.1e9, 4e9], steps_hz, strict=True
        ):
            chosen = digitizer.configure(replace(RECORD, sample_rate_hz=asked_hz))
            assert (chosen.sample_rate_hz, chosen.samples) == (rate_hz, RECORD.samples)
            assert (chosen.delay_s, chosen.range_v) == approx((RECORD.delay_s, RECORD.range_v))
        with pytest.raises(InstrumentError, match="out of range"):
            digitizer.configure(replace(RECORD, sample_rate_hz=1e11))

    def test_a_short_record_lasts_no_longer_than_asked(self, lab, name):
        chosen = lab(name).connected("digitizer").configure(replace(RECORD, samples=200))
        assert (chosen.samples - 1) / chosen.sample_rate_hz <= 199 / RECORD.sample_rate_hz

    def test_a_channel_that_it_lacks_is_an_error(self, lab, name):
        with pytest.raises(InstrumentError, match=r"refused .*9.*suffix"):
            lab(name).connected("digitizer").configure(replace(RECORD, channels=(9,)))

    def test_gives_the_echo_in_volts_with_its_times(self, lab, name):
        digitizer = lab(name).ready(replace(RECORD, channels=(1, 2)))
        take(digitizer, 40)
        (segments,) = digitizer.read()
        assert segments.codes.shape == (40, RECORD.samples, 2)
        assert segments.time_s == approx(np.arange(40) * PERIOD_S, abs=1e-11)
        assert not segments.clipped.any()
        volts = segments.codes * np.array(segments.volts_per_code) + segments.offset_v
        assert volts.std() == approx(ECHO_V / np.sqrt(2), rel=0.02)
        # Only with each segment's own delay does the beat have the same phase in all.
        ticks = (segments.delay_s - RECORD.delay_s) * RECORD.sample_rate_hz
        assert 0 <= ticks.min() < 0.2 and 0.8 < ticks.max() < 1
        time_s = segments.delay_s[:, None] + np.arange(RECORD.samples) / RECORD.sample_rate_hz
        beat = ((volts @ [1, 1j]) * np.exp(-2j * np.pi * BEAT_HZ * time_s)).mean(axis=1)
        assert np.abs(beat) == approx(ECHO_V, rel=0.02)
        assert np.abs(np.angle(beat / beat[0])).max() < 0.01

    def test_channels_come_in_the_order_asked_for(self, lab, name):
        one, other = (
            take(lab(name).ready(replace(RECORD, channels=channels)), 3)
            for channels in [(1, 2), (2, 1)]
        )
        assert np.array_equal(one, other[:, :, ::-1])

    def test_rf_off_gives_noise_and_segments_keep_the_state_at_their_trigger(self, lab, name):
        lab = lab(name)
        digitizer = lab.ready()
        digitizer.arm(2)
        assert digitizer.done() and digitizer.stop() == 2
        lab.generator.set_rf(False)
        assert strongest_hz(joined(digitizer.read())[0, :, 0]) == BEAT_HZ
        noise = take(digitizer, 2)[0, :, 0]
        assert strongest_hz(noise) is None and noise.any()

    def test_the_scene_can_be_swapped(self, lab, name):
        lab = lab(name)
        digitizer = lab.ready()
        lab.bench.set_scene(Scene(shape="point", range_m=2 * POINT.range_m))
        assert strongest_hz(take(digitizer, 1)[0, :, 0]) == 2 * BEAT_HZ

    def test_no_marker_gives_no_trigger_and_not_the_last_burst(self, lab, name):
        lab = lab(name)
        digitizer = lab.ready()
        take(digitizer, 2)
        lab.play(markers=[])
        assert digitizer.arm(2) == 2
        assert not digitizer.done()
        assert digitizer.stop() == 0
        assert list(digitizer.read()) == []

    def test_too_small_a_range_clips(self, lab, name):
        digitizer = lab(name).ready(replace(RECORD, range_v=0.02))
        take(digitizer, 3)
        (segments,) = digitizer.read()
        assert segments.clipped.all()
        assert segments.codes.max() * segments.volts_per_code[0] == approx(0.01)

    def test_a_record_longer_than_the_period_takes_every_other_trigger(self, lab, name):
        digitizer = lab(name).ready(replace(RECORD, samples=6000))
        take(digitizer, 4)
        assert np.diff(joined(digitizer.read(), "time_s")) == approx(2 * PERIOD_S)

    def test_a_burst_is_as_long_as_memory_allows(self, lab, name):
        digitizer = lab(name, faults={"digitizer_memory_samples": 10_000}).ready()
        assert digitizer.arm(100) == 6
        assert len(take(digitizer, 100)) == 6

    def test_memory_holds_a_whole_pass_of_an_aircraft(self, lab, name):
        digitizer = lab(name).connected("digitizer")
        digitizer.configure(replace(RECORD, sample_rate_hz=1.25e9, samples=28_000))
        assert digitizer.arm(6888) == 6888

    @pytest.mark.parametrize("channels", [(1,), (1, 2)])
    def test_a_download_comes_in_pieces_and_can_be_left_and_taken_up(self, lab, name, channels):
        record = replace(RECORD, channels=channels, sample_rate_hz=50e6, samples=40_000)
        digitizer = lab(name, scene=Scene(), filter_hz=25e6).ready(record)
        whole = take(digitizer, 110)
        piece = next(digitizer.read())
        assert piece.codes.nbytes <= 2**22 < whole.nbytes
        assert digitizer.stop() == 110
        digitizer.connect()
        rest = list(digitizer.read(97))
        assert np.array_equal(joined(rest), whole[97:])
        assert rest[0].time_s[0] == approx(97 * PERIOD_S)
        assert len(np.unique(whole[:, :20, 0], axis=0)) == 110

    def test_settings_changed_behind_its_back_are_an_error(self, lab, name):
        lab = lab(name)
        digitizer = lab.ready()
        header = "ACQ:SRAT" if name == "infiniium" else "HOR:SAMPLER"
        lab.visa("digitizer").query(f"{header} 1e6;*OPC?")
        with pytest.raises(InstrumentError, match="changed its settings"):
            take(digitizer, 2)

    def test_in_real_time_a_burst_takes_its_time_and_can_be_cut_short(self, lab, name):
        digitizer = lab(name, realtime=True).ready()
        start_s = time.monotonic()
        digitizer.arm(100_000)
        time.sleep(0.05)
        assert not digitizer.done()
        held = digitizer.stop()
        assert 49 <= held <= (time.monotonic() - start_s) / PERIOD_S + 1
        assert len(joined(digitizer.read(held - 2))) == 2


@pytest.mark.parametrize("name", POSITIONERS)
@pytest.mark.parametrize("transport", ["socket"])  # a serial line has no other
class TestPositioner:
    def test_goes_where_it_is_told_and_stays_for_the_next_user(self, lab, name):
        lab = lab(positioner=name)
        with lab.driver("positioner") as positioner:
            positioner.move_to(123.4)
            assert positioner.arrived()
        azimuth_deg, _ = lab.connected("positioner").position_deg()
        assert azimuth_deg == approx(123.4, abs=min(positioner.tolerance_deg, 0.5))

    def test_in_real_time_a_move_takes_its_time_and_can_be_stopped(self, lab, name):
        positioner = lab(positioner=name, realtime=True).connected("positioner")
        positioner.move_to(1)
        while not positioner.arrived():
            time.sleep(0.01)
        positioner.move_to(440)
        assert not positioner.arrived()
        positioner.stop()
        positioner.timeout_s = 1
        with pytest.raises(InstrumentError, match="on its way to 440"):
            while not positioner.arrived():
                time.sleep(0.01)

    @pytest.mark.parametrize("goal", [(1000,), (0, 200), (float("nan"),), ("1;1MF",)])
    def test_a_goal_out_of_reach_is_an_error_and_moves_nothing(self, lab, name, goal):
        positioner = lab(positioner=name).connected("positioner")
        with pytest.raises(InstrumentError, match=r"cannot|limit"):
            positioner.move_to(*goal)
        assert positioner.position_deg()[0] == 0
