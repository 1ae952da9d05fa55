"""Calibration runs, their files and reports, and applying them to recordings."""

from ._file import read_calibration
from ._model import Calibration
from ._run import CalibrationRun, SceneRequest, calibrate, calibrate_bench, calibrate_recordings

__all__ = [
    "Calibration",
    "CalibrationRun",
    "SceneRequest",
    "calibrate",
    "calibrate_bench",
    "calibrate_recordings",
    "read_calibration",
]
