"""Applying a calibration to a recording's pulses. The recording itself stays raw."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

from processing import PhaseHistory
from processing.calibration import Imbalance, correct, referred_to, subtract_background

from .._errors import RadarDaqError
from .._frontend import block_history
from .._recording import Header, Pulses, Waveform
from ._match import WINDOW, differences, gain_settings, set_up
from ._model import Calibration


@dataclass(frozen=True)
class FrontEnd:
    """Makes a phase history that reaches beyond the range window, with I and Q put right.

    Attributes:
        about_m: Where ranges repeat, the middle of the repeat that is meant.
    """

    margin_m: float
    about_m: float
    imbalance: Imbalance | None = None

    def __call__(self, block: Pulses, waveform: Waveform, _: object = None) -> PhaseHistory:
        if waveform.domain not in ("beat", "if", "steps"):
            waveform = replace(waveform, near_m=None, far_m=None)
        history = block_history(block, waveform, margin_m=self.margin_m, imbalance=self.imbalance)
        if ranges_repeat(waveform):
            return referred_to(history, self.about_m)
        # A gate in range leaves both ends of the band in the sample at which the sweep starts.
        kept = slice(-1) if waveform.falling and waveform.domain == "beat" else slice(1, None)
        return replace(
            history, samples=history.samples[:, kept], frequencies_hz=history.frequencies_hz[kept]
        )


def calibrated(
    calibration: Calibration, block: Pulses, waveform: Waveform, recorded: Waveform
) -> PhaseHistory:
    """The pulses within the gate of `waveform`, at true range and in root square metres."""
    front_end = FrontEnd(calibration.margin_m, calibration.reference.range_m, calibration.imbalance)
    history = front_end(block, replace(waveform, near_m=recorded.near_m, far_m=recorded.far_m))
    if _has_background(calibration, recorded):
        history = subtract_background(history, calibration.background)
    return correct(history, calibration.response, *true_gate_m(history, waveform, recorded))


def true_gate_m(
    history: PhaseHistory, waveform: Waveform, recorded: Waveform
) -> tuple[float, float]:
    """The ranges to keep of what a `FrontEnd` made: those asked for, of those recorded."""
    half_m, middle_m = history.range_window_m / 2, history.reference_range_m
    if recorded.near_m is not None and recorded.far_m is not None:
        middle_m, width_m = (recorded.near_m + recorded.far_m) / 2, recorded.far_m - recorded.near_m
        # Most of a repeat is kept whole, so that a target which walks out wraps and is not lost.
        if not ranges_repeat(waveform) or width_m < half_m:
            half_m = min(half_m, width_m / 2)
    elif ranges_repeat(waveform) and waveform.reference_range_m > 0:
        middle_m = waveform.reference_range_m
    first_m, last_m = middle_m - half_m, middle_m + half_m
    if (waveform.near_m, waveform.far_m) == (recorded.near_m, recorded.far_m):
        return first_m, last_m
    near_m = max(first_m, -math.inf if waveform.near_m is None else waveform.near_m)
    far_m = min(last_m, math.inf if waveform.far_m is None else waveform.far_m)
    if near_m >= far_m:
        raise ValueError(f"the range gate misses the {first_m:.6g} to {last_m:.6g} m recorded")
    return near_m, far_m


def check_fit(calibration: Calibration, path: Path, header: Header, name: object) -> list[str]:
    """Refuse a calibration of another set-up than `header`'s; return any lesser doubts."""
    theirs = set_up(header.waveform, gain_settings(header.instruments), *WINDOW)
    if found := differences(set_up(calibration.waveform, calibration.settings, *WINDOW), theirs):
        raise RadarDaqError(
            f"The calibration {path} does not fit {name}: it was made with {found}. Calibrate "
            "with the same waveform and gain settings."
        )
    if calibration.simulated != header.simulated:
        bench = "a simulated" if calibration.simulated else "a real"
        raise RadarDaqError(f"The calibration {path} is of {bench} bench, and {name} is not.")
    notes = [
        f"The {role} is not the one that was calibrated: serial {serial}, not {own['serial']}."
        for role, own in calibration.instruments.items()
        if role != "positioner"
        and (serial := header.instruments.get(role, {}).get("serial")) != own.get("serial", serial)
    ]
    if not calibration.passed:
        notes.append("The calibration failed its limits.")
    if not _has_background(calibration, header.waveform):
        notes.append("The background stays in: the calibration has it for another range window.")
    return notes


def ranges_repeat(waveform: Waveform) -> bool:
    """Whether the samples are of separate frequencies, so that no range is gated out."""
    return waveform.domain not in ("beat", "if")


def _has_background(calibration: Calibration, recorded: Waveform) -> bool:
    if ranges_repeat(recorded) or recorded.near_m is None or recorded.far_m is None:
        return True
    background = calibration.background
    edges_m = (
        edge_m + calibration.response.delay_m for edge_m in (recorded.near_m, recorded.far_m)
    )
    reach_m = background.range_window_m / 2
    return calibration.waveform == recorded or all(
        abs(edge_m - background.reference_range_m) < reach_m for edge_m in edges_m
    )
