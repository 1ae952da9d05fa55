"""After stage 4: whether to autofocus across frequency, for a sweep that was not calibrated."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .._clean import RangeLines, without_phase
from .._constants import CLEAR_NATS, NEGLIGIBLE_NATS
from .._core import Motion, PhaseHistory
from .._numerics import FloatArray

# With fewer independent looks, the error cannot be told from the shape of the target itself.
_MIN_LOOKS = 1.5
# In focus, the trial step loses at least its own `NEGLIGIBLE_NATS`, unless noise dilutes that.
_TRIAL_NATS = -NEGLIGIBLE_NATS / 2
# Halves of a target can resemble each other by chance, which gains up to half of this.
_MIN_GAIN_NATS = 3 * NEGLIGIBLE_NATS
_MAX_ROUNDS = 3  # the second mends what a motion from blurred profiles spoilt; more seldom run


@dataclass(frozen=True, eq=False)
class Sweep:
    """What was decided about the sweep.

    Attributes:
        motion: That of the corrected history, with `sweep_error_rad` among its estimates. Where
            nothing was corrected, the very motion that was given.
        reason: Why.
        notes: Sentences for the user.
        error_rad: The phase taken out at each of `frequencies_hz`. Both are None if none was.
    """

    motion: Motion
    reason: str
    notes: tuple[str, ...] = ()
    frequencies_hz: FloatArray | None = None
    error_rad: FloatArray | None = None

    @property
    def estimates(self) -> dict[str, float]:
        return {} if self.error_rad is None else {"sweep_error_rad": float(self.error_rad.std())}

    def apply(self, history: PhaseHistory) -> PhaseHistory:
        """Correct any history of the same band, with or without its motion, in any range gate."""
        if self.frequencies_hz is None or self.error_rad is None:
            return history
        error_rad = np.interp(history.frequencies_hz, self.frequencies_hz, self.error_rad)
        return without_phase(history, error_rad)


def correct_sweep(
    history: PhaseHistory,
    motion: Motion,
    forced: bool | None,
    compensate: Callable[[PhaseHistory], Motion],
) -> Sweep:
    """Alternate autofocus across frequency with `compensate`, which gave `motion` for `history`."""
    if forced is False:
        return Sweep(motion, "left alone, as stated")
    lines = RangeLines.of(motion.history) if motion.target_found else None
    if lines is None or not lines.halves():
        return Sweep(motion, "no echo stands out to show the sweep")
    if not forced and lines.looks < _MIN_LOOKS:
        return Sweep(motion, "too few separate scatterers to tell the sweep from the target")
    if not forced and lines.trial_gain_nats() < _TRIAL_NATS:
        return Sweep(motion, "no small phase across the band sharpens the target")
    change_rad, gain_nats = lines.estimate()
    # An error of s radians RMS costs at most s**2 nats, so a greater gain is a chance one.
    if not forced and min(gain_nats, change_rad.var()) < _MIN_GAIN_NATS:
        return Sweep(motion, "no phase across the band clearly sharpens the whole target")

    error_rad = change_rad
    for _ in range(_MAX_ROUNDS - 1):
        if change_rad.var() < CLEAR_NATS:  # too little to have misled the motion
            break
        again = compensate(without_phase(history, error_rad))
        if not again.target_found or not (better := RangeLines.of(again.history)).halves():
            break
        # From here on `motion` lacks only the latest change.
        motion, before_rad = again, error_rad
        error_rad = better.without_slope(before_rad + better.estimate()[0])
        change_rad = error_rad - before_rad
    rms_rad = float(error_rad.std())
    motion = replace(
        motion,
        history=without_phase(motion.history, change_rad),
        estimates={**motion.estimates, "sweep_error_rad": rms_rad},
    )
    note = (
        f"A phase error of {rms_rad:.2f} rad RMS across the band was estimated from the target and "
        "taken out. A calibration (--calibration) measures it, and the radar's delay too."
    )
    reason = "as stated" if forced else "the same phase across the band sharpens all of the target"
    return Sweep(motion, reason, (note,), history.frequencies_hz, error_rad)
