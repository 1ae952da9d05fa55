"""Calibration files: what they hold, their layout, and how one applies to a recording."""

from ._apply import FrontEnd as FrontEnd, calibrated as calibrated, true_gate_m as true_gate_m
from ._captions import (
    check_rows as check_rows,
    description as description,
    failures as failures,
    finding_rows as finding_rows,
)
from ._file import read_calibration as read_calibration, write_calibration as write_calibration
from ._match import (
    check_fit as check_fit,
    differences as differences,
    gain_settings as gain_settings,
    set_up as set_up,
)
from ._model import Calibration as Calibration, Capture as Capture, Check as Check, Drift as Drift
