"""Calibration runs: capturing the two scenes, measuring the radar, and judging the result."""

from ._run import CalibrationRun, SceneRequest, calibrate, calibrate_bench, calibrate_recordings
