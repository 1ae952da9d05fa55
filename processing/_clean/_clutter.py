"""Echoes that do not move: ground clutter and antenna leakage."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, cg

from .._core import Mask, PhaseHistory
from .._numerics import TINY, ComplexArray, FloatArray, power

_NOTCH_DEPTH = 1e-3  # the share of its amplitude that an echo within the notch keeps: -60 dB
# A longer dwell is notched in blocks of so many Doppler cells, which keeps the time linear.
_MAX_NOTCH_CELLS = 64


def remove_static_clutter(history: PhaseHistory, *, spread_hz: float = 0.0) -> PhaseHistory:
    """Subtract what stays the same from pulse to pulse. Blanked samples stay blank.

    Do this before `compensate`: any part of the target at zero Doppler goes too.

    Args:
        history: The echoes.
        spread_hz: Also remove Dopplers up to this on either side, for foliage, the sea or a
            drifting leak.

    Returns:
        The history without those echoes, on the same axes. Its mask records the notch, so that
        `estimate_missing` can give the target back what it lost there.

    Raises:
        ValueError: `spread_hz` is negative, or more than a quarter of the PRF.
    """
    limit_hz = 1 / (4 * history.pulse_interval_s)
    if not 0 <= spread_hz <= limit_hz:
        raise ValueError(
            f"spread_hz must lie between 0 and a quarter of the PRF ({limit_hz:.6g}), "
            f"not {spread_hz}"
        )
    missing = history.missing
    measured = ~missing & history.samples.any(axis=1, keepdims=True)
    slow = _slow_part(history.times_s, measured, spread_hz)(history.samples)
    cleaned = replace(history, samples=(history.samples - slow) * measured)
    if spread_hz <= notch_hz(history):
        return cleaned
    return replace(cleaned, mask=Mask(missing, history.times_s, history.frequencies_hz, spread_hz))


def notch_hz(history: PhaseHistory) -> float:
    return history.mask.notch_hz if history.mask else 0.0


def notch_filter(
    history: PhaseHistory, measured: NDArray[np.bool_]
) -> Callable[[ComplexArray], ComplexArray] | None:
    """A filter that gives what the history's notch would take of an echo; None if it has none."""
    return _slow_part(history.times_s, measured, notch_hz(history)) if notch_hz(history) else None


def _slow_part(
    times_s: FloatArray, measured: NDArray[np.bool_], spread_hz: float
) -> Callable[[ComplexArray], ComplexArray]:
    """A filter that keeps the Dopplers up to `spread_hz`, in the measured samples."""
    live, blocks = np.flatnonzero(measured.any(axis=1)), []
    if len(live):
        count = math.ceil(2 * spread_hz * np.ptp(times_s[live]) / _MAX_NOTCH_CELLS)
        for rows in np.array_split(live, np.clip(count, 1, len(live))):
            tones = min(len(rows), math.ceil(2 * spread_hz * np.ptp(times_s[rows])) + 2)
            offsets_s = times_s[rows] - times_s[rows].mean()
            angles = 2 * np.pi * np.outer(offsets_s, np.linspace(0, spread_hz, tones))
            basis = linalg.orth(np.hstack([np.cos(angles), np.sin(angles)]), rcond=_NOTCH_DEPTH)
            blocks.append((rows, basis, np.repeat(measured[rows], 2, axis=1)))

    def slow_part(samples: ComplexArray) -> ComplexArray:
        slow = np.zeros(samples.shape, np.complex64)
        for rows, basis, known in blocks:
            parts = samples[rows].view(np.float32).astype(float)
            slow.view(np.float32)[rows] = _fitted(basis, parts, known)
        return slow

    return slow_part


def _fitted(basis: FloatArray, columns: FloatArray, measured: NDArray[np.bool_]) -> FloatArray:
    """The least-squares fit of an orthonormal basis to the measured part of each column."""
    sums = basis.T @ (columns * measured)
    if np.array_equal(measured.any(axis=0), measured.all(axis=0)):
        return basis @ sums

    def normal(weights: FloatArray) -> FloatArray:
        return (basis.T @ (basis @ weights.reshape(sums.shape) * measured)).ravel()

    operator = LinearOperator((sums.size, sums.size), normal, dtype=float)
    weights, _ = cg(operator, sums.ravel(), rtol=_NOTCH_DEPTH / 10, maxiter=_MAX_NOTCH_CELLS)
    return basis @ weights.reshape(sums.shape) * measured


def remove_spectrum(history: PhaseHistory, spectrum: ComplexArray) -> PhaseHistory:
    """Subtract an echo of this spectrum, of unit norm, at whatever amplitude each pulse has it."""
    amplitudes = history.samples @ spectrum.conj()
    if history.mask is None:
        return replace(history, samples=history.samples - np.outer(amplitudes, spectrum))
    measured = ~history.missing
    amplitudes /= measured @ power(spectrum) + TINY
    return replace(history, samples=history.samples - np.outer(amplitudes, spectrum) * measured)
