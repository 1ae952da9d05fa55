import numpy as np
import pytest

from processing import longest_burst
from radar_daq import acquire, load_config, open_recording
from radar_daq._store import phase_history


@pytest.fixture
def take(small, tmp_path):
    def run(changes):
        taken = acquire(load_config(small, changes), tmp_path / "a.h5", simulate=True)
        return " ".join(taken.warnings), open_recording(taken.path)

    return run


@pytest.mark.parametrize("driver", ["infiniium", "tektronix-mso"])
def test_a_capture_beyond_the_memory_comes_in_bursts(take, driver):
    memory = {"simulation.faults.digitizer_memory_samples": 30_000, "capture.pulses": 150}
    warnings, recording = take(memory | {"digitizer.driver": driver})
    with recording:
        gaps = np.diff(recording.time_s) > 1.5 / 2000
        assert recording.pulses == 150
        assert np.array_equal(gaps, np.diff(recording.burst) > 0)
        assert f"{gaps.sum() + 1} bursts" in warnings
        stretch = phase_history(recording, pulses=longest_burst(recording.burst))
        assert stretch.pulses == np.bincount(recording.burst).max()
        assert np.allclose(np.diff(stretch.times_s), 1 / 2000)


def test_missed_triggers_are_counted_and_left_as_gaps(take):
    warnings, recording = take({"simulation.faults.missed_trigger_every": 10})
    with recording:
        missed = round(np.ptp(recording.time_s) * 2000) + 1 - 64
        assert missed in (6, 7)
        assert f"missed {missed} triggers" in warnings
        assert " ".join(recording.warnings) == warnings


def test_too_small_a_range_clips(take):
    warnings, recording = take({"digitizer.range_v": 0.02, "generator.power_dbm": 0})
    with recording:
        assert recording.clipped.all()
        assert "64 of 64 pulses are clipped" in warnings


def test_a_clean_capture_has_no_warning(take):
    warnings, recording = take({})
    with recording:
        assert (warnings, recording.ending) == ("", "complete")


@pytest.mark.parametrize("driver", ["esp300", "gs232"])
def test_a_scan_records_its_angles_and_averages_at_each(take, driver):
    scan = {"start_deg": 10, "stop_deg": 30, "step_deg": 5, "target_size_m": 1}
    positioner = {"driver": driver, "settling_s": 0}
    warnings, recording = take({"scan": scan, "positioner": positioner, "capture.pulses": 4})
    with recording:
        assert recording.pulses == 20
        angles_deg = np.degrees(phase_history(recording).angles_rad)
    assert angles_deg == pytest.approx([10, 15, 20, 25, 30], abs=1)
    assert "too coarse" in warnings
