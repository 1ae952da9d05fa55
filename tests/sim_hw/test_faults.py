"""Each fault, through a whole capture: right data or a clear error, soon, and with RF off."""

import time
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np
import pytest

from radar_daq._acquisition import _transmitter, acquire, pointed_at
from radar_daq._base import RadarDaqError
from radar_daq._config import Config
from radar_daq._store import Pulses, open_recording
from sim_hw import Faults

from .bench_rig import BANDWIDTH_HZ, DIGITIZERS, ECHO_V, POINT, POSITIONERS, Lab

PULSES, PRF_HZ, RAMP_S = 64, 1000, 0.9e-3
DEADLINE_S = 60
# Short, for it is waited out; but no other reply may take as long on a busy machine.
IMPATIENT = {"timeout_s": 1.5}


@dataclass
class Outcome:
    error: str
    warnings: str
    pulses: Pulses | None
    rate_hz: float | None
    rf_on: bool

    @property
    def beat(self):
        """Each pulse's echo of the point, in volts; it is steady if all is well."""
        volts = self.pulses.samples * self.pulses.volts_per_code[0] + self.pulses.offset_v[0]
        count = int((RAMP_S - 10e-6) * self.rate_hz)
        time_s = self.pulses.delay_s[:, None] + np.arange(count) / self.rate_hz
        beat_hz = BANDWIDTH_HZ / RAMP_S * 2 * POINT.range_m / 299_792_458
        return 2 * (volts[:, :count] * np.exp(-2j * np.pi * beat_hz * time_s)).mean(axis=1)

    def assert_right(self):
        assert (self.error, self.rf_on) == ("", False)
        assert len(self.beat) == PULSES
        assert np.abs(self.beat) == pytest.approx(ECHO_V, rel=0.03)
        assert np.abs(np.angle(self.beat / self.beat[0])).max() < 0.03


@pytest.fixture
def capture(tmp_path):
    def run(faults, model="infiniium", **tables):
        base = {
            "waveform": {
                "kind": "lfmcw",
                "carrier_hz": 10e9,
                "bandwidth_hz": BANDWIDTH_HZ,
                "prf_hz": PRF_HZ,
                "settling_s": 1 / PRF_HZ - RAMP_S,
            },
            "capture": {"pulses": PULSES, "near_m": 100, "far_m": 200},
            "awg": {},
            "generator": {"power_dbm": -10},
            "digitizer": {"driver": model, "sample_rate_hz": 2e6},
        }
        merged = {name: base.get(name, {}) | tables.get(name, {}) for name in base | tables}
        for role in ("awg", "generator", "digitizer"):
            merged[role].setdefault("timeout_s", 20)
        config, path = Config.model_validate(merged), tmp_path / f"{time.monotonic_ns()}.h5"
        error, warnings, pulses, rate_hz = "", (), None, None
        with ExitStack() as stack:
            positioner = config.positioner and config.positioner.driver
            lab, start_s = Lab(stack, model, positioner, faults=faults), time.monotonic()
            try:
                warnings = acquire(pointed_at(config, lab.bench), path).warnings
            except RadarDaqError as failure:
                error = str(failure)
            assert time.monotonic() - start_s < DEADLINE_S
            rf_on = lab.bench._devices["generator"]._rf.value  # its link may be down
        if path.exists():
            with open_recording(path) as recording:
                pulses, rate_hz = recording.read(), recording.header.waveform.sample_rate_hz
        return Outcome(error, " ".join(warnings), pulses, rate_hz, rf_on)

    return run


@pytest.mark.parametrize("model", DIGITIZERS)
@pytest.mark.parametrize(
    "faults",
    [
        {},
        {"no_block_terminator": True},
        {"leftover_state": True},
        {"extra_samples": 7},
        {"processing_s": 0.3},
        {"wandering_origin": True},
        {"broken_download": "close"},
        {"broken_download": "close", "broken_download_bytes": 300_001},
        {"dropped_link": "digitizer", "outage_s": 0.7},
    ],
    ids=str,
)
def test_the_digitizers_driver_rides_it_out(capture, model, faults):
    outcome = capture(faults, model)
    outcome.assert_right()
    assert outcome.warnings == ""


@pytest.mark.parametrize("model", DIGITIZERS)
def test_line_ends_among_the_samples_are_data(capture, model):
    outcome = capture({"line_ends_in_samples": True}, model)
    outcome.assert_right()
    assert {row[[0, -1]].astype("<i2").tobytes() for row in outcome.pulses.samples} == {b"\r\n\r\n"}


@pytest.mark.parametrize(
    "faults", [{"broken_download": "stall"}, {"no_segment_lists": True}], ids=str
)
def test_after_a_silence_the_download_is_the_same_bit_for_bit(capture, faults):
    clean, outcome = capture({}), capture(faults, digitizer=IMPATIENT)
    outcome.assert_right()
    for field in ("samples", "time_s", "delay_s"):
        assert getattr(outcome.pulses, field) == pytest.approx(getattr(clean.pulses, field))


@pytest.mark.parametrize(
    "faults",
    [
        {"dropped_link": "awg"},
        {"dropped_link": "awg", "for_good": True},
        {"dropped_link": "generator"},
        {"dropped_link": "generator", "outage_s": 0.5},
    ],
    ids=str,
)
def test_a_link_that_drops_while_rf_is_on_costs_nothing(capture, faults):
    capture(faults).assert_right()


def test_a_generator_lost_for_good_is_shouted_about_and_the_pulses_are_kept(capture, monkeypatch):
    monkeypatch.setattr(_transmitter, "RECONNECT_FOR_S", 0.3)
    outcome = capture({"dropped_link": "generator", "for_good": True})
    assert outcome.rf_on and "RF MAY STILL BE ON" in outcome.error
    assert len(outcome.beat) == PULSES


@pytest.mark.parametrize(
    ("faults", "tables", "message"),
    [
        (
            {"late_reply": "awg", "late_reply_s": 60},
            {"awg": IMPATIENT},
            "did not answer *OPC? within 1.5 s",
        ),
        (
            {"late_reply": "generator", "late_reply_s": 60},
            {"generator": IMPATIENT},
            "did not answer *OPC?",
        ),
        ({"wrong_model": "awg"}, {}, "is not an M8190A"),
        ({"wrong_model": "generator"}, {}, "is not an E8267D"),
        ({"wrong_model": "digitizer"}, {}, "is not an Infiniium: it calls itself 'DSO-X 3034T'"),
        ({"no_trigger": True}, {"digitizer": IMPATIENT}, "saw no trigger"),
        ({"broken_download": "close", "for_good": True}, {}, "closed the link"),
        ({"dropped_link": "digitizer", "for_good": True}, {}, "was cut off"),
        ({"spike_every_samples": 16_400}, {}, "corrupts samples"),
        ({"spike_every_samples": 16_400}, {"model": "tektronix-mso"}, "corrupts samples"),
        ({"no_reference": True}, {"generator": {"external_reference": True}}, "10 MHz cable"),
        ({"no_reference": True}, {"awg": {"external_reference": True}}, "reference input"),
        ({"digitizer_memory_samples": 1000}, {}, "refused :ACQ:POIN"),
    ],
    ids=str,
)
def test_a_clear_error_with_rf_off_and_no_false_data(capture, faults, tables, message, monkeypatch):
    monkeypatch.setattr("radar_daq._acquisition._burst.RECONNECT_FOR_S", 0.3)
    outcome = capture(faults, **tables)
    assert message in outcome.error
    assert not outcome.rf_on and outcome.pulses is None


def test_a_lost_reference_fails_the_capture_and_keeps_its_pulses(capture):
    outcome = capture({"lost_reference": True})
    assert "lost its external reference" in outcome.error
    assert not outcome.rf_on and len(outcome.beat) == PULSES


@pytest.mark.parametrize("model", DIGITIZERS)
def test_missed_triggers_are_gaps_and_are_reported(capture, model):
    outcome = capture({"missed_trigger_every": 10}, model)
    outcome.assert_right()
    assert "missed 7 triggers" in outcome.warnings
    assert outcome.pulses.time_s * PRF_HZ == pytest.approx([n for n in range(71) if n % 10 != 9])


@pytest.mark.parametrize("run", [1, 3])
def test_triggers_missed_at_random_come_in_runs_and_are_counted(capture, run):
    outcome = capture({"missed_trigger_share": 0.5, "missed_trigger_run": run})
    outcome.assert_right()
    lost = np.rint(np.diff(outcome.pulses.time_s) * PRF_HZ) - 1
    assert f"missed {lost.sum():.0f} triggers" in outcome.warnings
    assert not (lost % run).any() and len(set(lost)) > 2
    # Losses before so many successes are negative binomial, with a variance of twice their mean.
    assert lost.sum() / run == pytest.approx(PULSES / run, abs=2.5 * np.sqrt(2 * PULSES / run))


@pytest.mark.parametrize("model", DIGITIZERS)
def test_clipping_is_flagged_and_reported(capture, model):
    outcome = capture({"clipping": True}, model)
    assert outcome.pulses.clipped.all() and not outcome.rf_on
    assert f"{PULSES} of {PULSES} pulses are clipped" in outcome.warnings


@pytest.mark.parametrize("model", DIGITIZERS)
def test_a_small_memory_makes_bursts(capture, model):
    outcome = capture(
        {"digitizer_memory_samples": 123_000}, model, digitizer={"sample_rate_hz": 5e6}
    )
    outcome.assert_right()
    assert np.bincount(outcome.pulses.burst).tolist() == [27, 27, 10]
    assert "3 bursts" in outcome.warnings


def test_replay_repeats_the_first_segments(capture):
    samples = capture({"replay": True}, capture={"pulses": 150}).pulses.samples
    assert np.array_equal(samples[128:], samples[:22]) and len(samples) == 150


@pytest.mark.parametrize("name", POSITIONERS)
def test_a_scan_on_a_slow_serial_line(capture, name):
    outcome = capture(
        {"slow_serial": True, "leftover_state": True},
        positioner={"driver": name, "settling_s": 0},
        scan={"start_deg": 10, "stop_deg": 13, "step_deg": 3},
        capture={"pulses": PULSES // 2},
    )
    outcome.assert_right()
    assert np.degrees(outcome.pulses.angle_rad[[0, -1]]) == pytest.approx([10, 13])


@pytest.mark.parametrize("name", POSITIONERS)
def test_a_jammed_positioner_is_an_error_before_rf_comes_on(capture, name):
    positioner = {"driver": name, "azimuth_deg": 90} | IMPATIENT
    outcome = capture({"jammed_positioner": True}, positioner=positioner)
    assert "stopped at 45 degrees on its way to 90" in outcome.error
    assert not outcome.rf_on and outcome.pulses is None


def test_every_fault_is_tried_here(request):
    source = request.path.read_text("utf-8")
    untried = [name for name in Faults.model_fields if f'"{name}"' not in source]
    assert untried == []
