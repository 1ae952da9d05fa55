"""Applying a calibration to a recording's pulses. The recording itself stays raw."""

import math
from dataclasses import dataclass, replace

from processing import PhaseHistory
from processing.calibration import Imbalance, correct, referred_to, subtract_background

from ..._config import Waveform
from .._frontend import block_history
from .._recording import Pulses
from ._match import has_background, ranges_repeat
from ._model import Calibration


@dataclass(frozen=True)
class FrontEnd:
    """Converts pulses to a phase history that a calibration can be measured on or applied to.

    Attributes:
        margin_m: How far beyond the range window echoes are kept.
        about_m: Where range is ambiguous, the centre of the interval that is meant.
        imbalance: The I/Q imbalance to remove, if any.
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
        # Gating in range mixes both band edges into the sweep's first sample, so drop it.
        kept = slice(-1) if waveform.falling and waveform.domain == "beat" else slice(1, None)
        return replace(
            history, samples=history.samples[:, kept], frequencies_hz=history.frequencies_hz[kept]
        )


def calibrated(
    calibration: Calibration, block: Pulses, waveform: Waveform, recorded: Waveform
) -> PhaseHistory:
    """Calibrated pulses within the range gate of `waveform`: true range, amplitude in sqrt(m^2)."""
    front_end = FrontEnd(calibration.margin_m, calibration.reference.range_m, calibration.imbalance)
    history = front_end(block, replace(waveform, near_m=recorded.near_m, far_m=recorded.far_m))
    if has_background(calibration, recorded):
        history = subtract_background(history, calibration.background)
    return correct(history, calibration.response, *true_gate_m(history, waveform, recorded))


def true_gate_m(
    history: PhaseHistory, waveform: Waveform, recorded: Waveform
) -> tuple[float, float]:
    """The near and far range to keep: the gate of `waveform`, within the `recorded` window."""
    half_m, middle_m = history.range_window_m / 2, history.reference_range_m
    if recorded.near_m is not None and recorded.far_m is not None:
        middle_m, width_m = (recorded.near_m + recorded.far_m) / 2, recorded.far_m - recorded.near_m
        # Widen a window of over half the unambiguous range to all of it, so a mover only wraps.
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
