"""Calibration files: what they hold, their layout, and how one applies to a recording."""

from ._apply import FrontEnd, calibrated, true_gate_m
from ._captions import calibration_line, check_rows, failed_checks, finding_rows
from ._file import read_calibration, write_calibration
from ._match import check_fit, differences, gain_settings, setup_values
from ._model import Calibration, CaptureInfo, Check, Drift
