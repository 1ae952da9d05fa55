"""Echoes that do not move: ground clutter and antenna leakage."""

from dataclasses import replace

import numpy as np
from scipy import linalg

from ._history import PhaseHistory

# Whatever lies within the notch is left at about this share of its amplitude.
_DEPTH = 1e-3


def remove_static_clutter(history: PhaseHistory, *, spread_hz: float = 0.0) -> PhaseHistory:
    """Subtract what stays the same from pulse to pulse. Blanked pulses stay blank.

    Do this before `compensate`: any part of the target at zero Doppler goes too.

    Args:
        spread_hz: Also remove Dopplers up to this on either side, for foliage, the sea or a
            drifting leak.
    """
    limit_hz = 0.25 / history.pulse_interval_s
    if not 0 <= spread_hz <= limit_hz:
        raise ValueError(
            f"spread_hz must lie between 0 and a quarter of the PRF ({limit_hz:.6g}), "
            f"not {spread_hz}"
        )
    live = history.samples.any(axis=1)
    if not live.any():
        return history
    times_s = history.times_s[live] - history.times_s[live].mean()
    count = min(len(times_s), int(np.ceil(2 * spread_hz * np.ptp(times_s))) + 2)
    angles = 2 * np.pi * np.outer(times_s, np.linspace(0, spread_hz, count))
    slow = linalg.orth(np.hstack([np.cos(angles), np.sin(angles)]), rcond=_DEPTH)
    samples = history.samples.copy()
    parts = samples.view(np.float32)
    parts[live] -= slow @ (slow.T @ parts[live])
    return replace(history, samples=samples)
