"""Stage 1: blank interference, if the image is shown to be better without it."""

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .._clean import blank, find_interference, without_static
from .._constants import CLEAR_NATS, SHORT_CPI_PULSES
from .._core import PhaseHistory
from .._detection import local_floor
from .._numerics import ComplexArray, power, unit_power
from ._clean import Cleaned
from ._options import AutoOptions

# From one angle to the next. An echo that fills half the unaliased span of cross-range has 2 / pi.
_MAX_COHERENCE = 1 / np.pi


def blank_interference(history: PhaseHistory, options: AutoOptions) -> Cleaned:
    """The history with its spoilt samples blanked, and why or why not."""
    if options.remove_interference is False:
        return Cleaned(history, "as stated")
    forced = bool(options.remove_interference)
    if not (spoilt := find_interference(history)).any():
        return Cleaned(history, "no sample stands out from those around it")
    if history.angles_rad is not None and not forced:
        spoilt &= _transmitters(history.samples, spoilt)
        if not spoilt.any():
            reason = "the angles are known, so a resonance or a flash is the measurement"
            return Cleaned(history, reason)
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


def _transmitters(samples: ComplexArray, spoilt: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The frequencies that are spoilt in most pulses, by something whose phase is random.

    A resonance of the target is strong at one frequency too, but changes smoothly with the angle.
    """
    columns = unit_power(samples).T
    lagged = np.abs(np.vecdot(columns[:, :-1], columns[:, 1:]))
    random = lagged < _MAX_COHERENCE * power(columns).sum(axis=1)
    return np.asarray(random & (spoilt.mean(axis=0) > 1 / 2))


def _floor(samples: ComplexArray) -> float:
    """The mean floor of the image, whose static echoes are left out for their sidelobes' sake."""
    return float(local_floor(power(fft.fft2(without_static(samples)))).mean())


def _prominence(samples: ComplexArray) -> float:
    """The highest peak over its local floor, in a CPI so short that it needs no focus."""
    first = max(len(samples) - SHORT_CPI_PULSES, 0) // 2
    pixels = power(fft.fft2(samples[first : first + SHORT_CPI_PULSES]))
    return float(np.max(pixels / local_floor(pixels)))
