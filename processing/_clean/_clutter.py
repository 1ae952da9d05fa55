"""Echoes that do not move: ground clutter and antenna leakage."""

from dataclasses import replace

import numpy as np
from scipy import linalg

from .._core import PhaseHistory
from .._numerics import ComplexArray

_NOTCH_DEPTH = 1e-3  # the share of its amplitude that an echo within the notch keeps: -60 dB


def remove_static_clutter(history: PhaseHistory, *, spread_hz: float = 0.0) -> PhaseHistory:
    """Subtract what stays the same from pulse to pulse. Blanked pulses stay blank.

    Do this before `compensate`: any part of the target at zero Doppler goes too.

    Args:
        history: The echoes.
        spread_hz: Also remove Dopplers up to this on either side, for foliage, the sea or a
            drifting leak.

    Returns:
        The history without those echoes, on the same axes.

    Raises:
        ValueError: `spread_hz` is negative, or more than a quarter of the PRF.
    """
    limit_hz = 1 / (4 * history.pulse_interval_s)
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
    slow = linalg.orth(np.hstack([np.cos(angles), np.sin(angles)]), rcond=_NOTCH_DEPTH)
    samples = history.samples.copy()
    parts = samples.view(np.float32)
    parts[live] -= slow @ (slow.T @ parts[live])
    return replace(history, samples=samples)


def remove_spectrum(history: PhaseHistory, spectrum: ComplexArray) -> PhaseHistory:
    """Subtract an echo of this spectrum, of unit norm, at whatever amplitude each pulse has it."""
    amplitudes = history.samples @ spectrum.conj()
    return replace(history, samples=history.samples - np.outer(amplitudes, spectrum))
