"""Running a calibration, and all that is refused."""

import json
import threading

import numpy as np
import pytest

from radar_daq import (
    RadarDaqError,
    calibrate,
    calibrate_recordings,
    load_history,
    open_recording,
    read_calibration,
)
from radar_daq._acquisition import Bench
from radar_daq._calibration import calibrate_bench
from radar_daq._config import Waveform
from radar_daq._store import Header, Pulses, write_recording

from .rig import C, bench, record, unstated


@pytest.mark.usefixtures("no_report")
def test_the_operator_is_asked_with_rf_off(tmp_path):
    config, asked = bench("lfmcw"), []

    def ask(request):
        with held.transmitter.generator() as generator:
            asked.append((request.scene, generator.rf_is_on(), len(list(tmp_path.glob("*.h5")))))

    with Bench(config, simulate=True) as held:
        calibration_run = calibrate_bench(
            held, config, tmp_path / "cal.h5", threading.Event(), ask=ask
        )
    assert asked == [("empty", False, 0), ("reference", False, 1)]
    assert json.loads(json.dumps(calibration_run.summary(), allow_nan=False))["passed"]


def test_stopping_at_the_second_prompt_keeps_the_first_capture(tmp_path):
    stop = threading.Event()

    def ask(request):
        if request.scene == "reference":
            stop.set()

    with pytest.raises(RadarDaqError, match=r"Stopped.*cal-empty\.h5\.$"):
        calibrate(bench("lfmcw"), tmp_path / "cal.h5", simulate=True, ask=ask, stop=stop)
    assert [path.name for path in tmp_path.iterdir()] == ["cal-empty.h5"]


def test_a_refused_reference_leaves_its_captures_and_no_calibration(tmp_path):
    cases = {"clipped": {"calibration.size_m": 2}, "too weak": {"generator.power_dbm": -42}}
    for cause, changes in cases.items():
        config = bench("lfmcw", 0, changes)
        with pytest.raises(RadarDaqError, match=f"{cause}.*What was captured is in"):
            calibrate(config, tmp_path / "cal.h5", simulate=True, overwrite=True)
    names = ["cal-empty-2.h5", "cal-empty.h5", "cal-reference-2.h5", "cal-reference.h5"]
    assert sorted(path.name for path in tmp_path.iterdir()) == names
    with open_recording(tmp_path / "cal-reference.h5") as kept:
        assert (kept.pulses, kept.ending) == (32, "complete")


@pytest.mark.usefixtures("no_report")
def test_two_recordings_give_the_same_calibration(calibration_run, tmp_path):
    again = calibrate_recordings(
        bench("lfmcw"), calibration_run.empty, calibration_run.reference, tmp_path / "again.h5"
    )
    assert again.calibration.response.gain_db == pytest.approx(
        calibration_run.calibration.response.gain_db
    )
    assert again.calibration.captures == calibration_run.calibration.captures
    assert again.calibration.id != calibration_run.calibration.id


def test_recordings_without_a_reference_are_refused(calibration_run, tmp_path):
    config = bench("lfmcw")
    second = record(config, tmp_path / "second.h5")
    for pair in (
        (calibration_run.empty, second),
        (calibration_run.empty, calibration_run.empty),
        (calibration_run.reference, calibration_run.empty),
    ):
        with pytest.raises(RadarDaqError, match="absent"):
            calibrate_recordings(config, *pair, tmp_path / "cal.h5")
    weaker = record(config.changed({"generator.power_dbm": -3}), tmp_path / "weaker.h5")
    with pytest.raises(RadarDaqError, match=r"generator\.power_dbm = -3, not 0"):
        calibrate_recordings(config, weaker, calibration_run.reference, tmp_path / "cal.h5")
    with pytest.raises(RadarDaqError, match="also the input"):
        calibrate_recordings(config, second, calibration_run.reference, second, overwrite=True)


def test_swapped_i_and_q_cables_give_no_calibration(tmp_path):
    config = bench("lfmcw", 0, {"simulation.channels": [2, 1]})
    with pytest.raises(RadarDaqError, match="absent"):
        calibrate(config, tmp_path / "cal.h5", simulate=True)


def test_a_real_bench_needs_its_reference_stated(tmp_path):
    with pytest.raises(RadarDaqError, match=r"Add a \[calibration\] table"):
        calibrate(unstated("lfmcw"), tmp_path / "cal.h5")
    with pytest.raises(RadarDaqError, match="add size_m, range_m"):
        unstated("lfmcw").changed({"calibration.reference": "plate"})


@pytest.mark.usefixtures("no_report")
def test_a_reference_on_its_mirror_image_is_pointed_out(tmp_path):
    changes = {"simulation.impairments": {"delay_s": 0}, "capture.far_m": 20}
    config = bench("stepped", 0, changes | {"calibration.range_m": 12.5, "calibration.size_m": 0.4})
    made = calibrate(config, tmp_path / "cal.h5", simulate=True).calibration
    assert made.imbalance is None
    assert "mirror image" in made.notes[0]


def test_a_second_run_shows_the_drift(calibration_run, tmp_path):
    flaws = bench("lfmcw").simulation.impairments
    later = {"gain_db": flaws.gain_db + 0.5, "delay_s": flaws.delay_s + 1e-11}
    config = bench("lfmcw", 0, {"simulation.impairments": later})
    calibrate(config, tmp_path / "later.h5", simulate=True, earlier=calibration_run.path)
    made = read_calibration(tmp_path / "later.h5")
    assert made.drift.earlier_id == calibration_run.calibration.id
    assert made.drift.gain_db == pytest.approx(0.5, abs=0.02)
    assert made.drift.delay_s == pytest.approx(1e-11, abs=1e-12)
    assert made.drift.phase_deg == pytest.approx(-36, abs=0.5)
    assert made.drift.ripple_db < 0.05
    assert "has drifted" in made.notes[0]

    with pytest.raises(RadarDaqError, match=r"waveform\.kind = lfmcw, not pulsed"):
        calibrate(
            bench("pulsed"), tmp_path / "other.h5", simulate=True, earlier=calibration_run.path
        )
    assert not list(tmp_path.glob("other*"))


@pytest.mark.usefixtures("no_report")
def test_the_positioner_can_stand_in_for_the_operator(tmp_path):
    aims = {"positioner.azimuth_deg": 5, "positioner.settling_s": 0}
    config = bench("lfmcw", 0, aims | {"calibration.empty_azimuth_deg": 40})
    seen = []

    def listener(event):
        if event == {"event": "rf", "on": True}:
            seen.append(held.positioner.position_deg()[0])

    with Bench(config, simulate=True) as held:
        calibrate_bench(held, config, tmp_path / "cal.h5", threading.Event(), listener=listener)
    assert seen == [40, 5]
    with pytest.raises(RadarDaqError, match=r"needs positioner\.azimuth_deg"):
        bench("lfmcw", 0, {"calibration.empty_azimuth_deg": 40})


def test_single_sweeps_of_a_network_analyser_will_do(tmp_path):
    waveform = Waveform("frequency", 10e9, 2e9, 1.0)
    band_hz = 10e9 + 1e7 * np.arange(-100, 100)

    def sweep(name, amplitude_m, range_m):
        echoes = 0.02 * np.exp(-4j * np.pi * band_hz * 3 / C)  # the room
        echoes += amplitude_m / range_m**2 * np.exp(-4j * np.pi * band_hz * (range_m + 1.1) / C)
        samples = (0.3 * echoes * (1 + 0.1 * np.sin(band_hz / 4e7)))[None].astype(np.complex64)
        write_recording(tmp_path / name, Header(waveform, ""), [Pulses(samples, np.zeros(1))])
        return tmp_path / name

    plate_m = np.sqrt(4 * np.pi) * 0.1**2 * band_hz / C
    config = bench("lfmcw", 0, {"calibration": {"reference": "plate", "size_m": 0.1, "range_m": 9}})
    pair = sweep("empty.h5", 0, 1), sweep("plate.h5", plate_m, 9)
    calibration_run = calibrate_recordings(config, *pair, tmp_path / "cal.h5")
    assert calibration_run.passed
    assert "one pulse" in calibration_run.calibration.notes[0]
    history = load_history(
        sweep("point.h5", 0.5, 10.2), changes={"calibration": calibration_run.path}
    )
    truth = 0.5 * np.exp(
        -4j * np.pi * history.frequencies_hz * (10.2 - history.reference_range_m) / C
    )
    assert np.abs(history.samples[0] - truth).max() < 0.005
