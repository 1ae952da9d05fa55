"""Stage 1: blank interference, if the image is shown to be better without it."""

import numpy as np
from scipy import fft

from .._clean import blank, find_interference, without_static
from .._constants import CLEAR_NATS, SHORT_CPI_PULSES
from .._core import PhaseHistory
from .._detection import local_floor
from .._numerics import ComplexArray, power
from ._clean import Cleaned
from ._options import AutoOptions


def blank_interference(history: PhaseHistory, options: AutoOptions) -> Cleaned:
    """The history with its spoilt samples blanked, and why or why not."""
    if options.remove_interference is False:
        return Cleaned(history, "as stated")
    forced = bool(options.remove_interference)
    if history.angles_rad is not None and not forced:
        return Cleaned(
            history, "the angles are known, so a resonance or a flash is the measurement"
        )
    if not (spoilt := find_interference(history)).any():
        return Cleaned(history, "no sample stands out from those around it")
    blanked, share = blank(history, spoilt), float(spoilt.mean())
    estimates = {"interference_share": share}
    if forced:
        return Cleaned(blanked, "as stated", estimates=estimates)

    unit = np.abs(history.samples).max()
    before, after = history.samples / unit, blanked.samples / unit
    lowered_nats = np.log(_floor(before) / _floor(after)) + 2 * np.log1p(-share)
    if lowered_nats < CLEAR_NATS:
        return Cleaned(history, "blanking the strongest samples would not lower the image's floor")
    if 2 * _prominence(after) < _prominence(before):
        return Cleaned(history, "the strongest samples are the target's own echo")
    decibels = 10 * lowered_nats / np.log(10)
    note = (
        f"Interference was blanked in {share:.1%} of the samples. To see the image with "
        "it, use --keep-interference."
    )
    reason = f"blanking it lowers the image's floor by {decibels:.0f} dB"
    return Cleaned(blanked, reason, notes=(note,), estimates=estimates)


def _floor(samples: ComplexArray) -> float:
    """The mean floor of the image, whose static echoes are left out for their sidelobes' sake."""
    return float(local_floor(power(fft.fft2(without_static(samples)))).mean())


def _prominence(samples: ComplexArray) -> float:
    """The highest peak over its local floor, in a CPI so short that it needs no focus."""
    first = max(len(samples) - SHORT_CPI_PULSES, 0) // 2
    pixels = power(fft.fft2(samples[first : first + SHORT_CPI_PULSES]))
    return float(np.max(pixels / local_floor(pixels)))
