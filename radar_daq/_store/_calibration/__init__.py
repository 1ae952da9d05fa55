"""Calibration files: what they hold, their layout, and how one applies to a recording."""

from ._apply import FrontEnd, calibrated, true_gate_m
from ._captions import check_rows, description, failures, finding_rows
from ._file import read_calibration, write_calibration
from ._match import check_fit, differences, gain_settings, set_up
from ._model import Calibration, Capture, Check, Drift
