"""Echoes that do not move: ground clutter and antenna leakage."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, cg

from .._core import Mask, PhaseHistory
from .._numerics import TINY, ComplexArray, FloatArray, power

_NOTCH_DEPTH = 1e-3  # the share of its amplitude that an echo within the notch keeps: -60 dB
NOTCH_SKIRT_CELLS = 2  # of Doppler beyond its stated edge, up to which such a notch takes half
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
    samples = history.samples.copy()
    for rows, basis in _slow_bases(history.times_s, measured, spread_hz):
        parts, known = samples[rows].view(np.float32), np.repeat(measured[rows], 2, axis=1)
        samples.view(np.float32)[rows] = (parts - _fitted(basis, parts, known)) * known
    cleaned = replace(history, samples=samples)
    if spread_hz <= notch_hz(history):
        return cleaned
    return replace(cleaned, mask=Mask(missing, history.times_s, history.frequencies_hz, spread_hz))


def notch_hz(history: PhaseHistory) -> float:
    return history.mask.notch_hz if history.mask else 0.0


def notch_filter(
    history: PhaseHistory, measured: NDArray[np.bool_]
) -> Callable[[ComplexArray], ComplexArray] | None:
    """A filter that gives what the history's notch would take of an echo; None if it has none."""
    if not notch_hz(history):
        return None
    bases = list(_slow_bases(history.times_s, measured, notch_hz(history)))

    def notched(echo: ComplexArray) -> ComplexArray:
        parts = (echo * measured).view(np.float32)
        for rows, basis in bases:
            single = basis.astype(np.float32)
            parts[rows] = single @ (single.T @ parts[rows])
        return np.asarray(parts.view(np.complex64) * measured)

    return notched


def _slow_bases(
    times_s: FloatArray, measured: NDArray[np.bool_], spread_hz: float
) -> Iterator[tuple[NDArray[np.intp], FloatArray]]:
    """Blocks of pulses, each with an orthonormal basis for the Dopplers up to `spread_hz`."""
    if not len(live := np.flatnonzero(measured.any(axis=1))):
        return
    count = math.ceil(2 * spread_hz * np.ptp(times_s[live]) / _MAX_NOTCH_CELLS)
    for rows in np.array_split(live, np.clip(count, 1, len(live))):
        tones = min(len(rows), math.ceil(2 * spread_hz * np.ptp(times_s[rows])) + 2)
        offsets_s = times_s[rows] - times_s[rows].mean()
        angles = 2 * np.pi * np.outer(offsets_s, np.linspace(0, spread_hz, tones))
        yield rows, linalg.orth(np.hstack([np.cos(angles), np.sin(angles)]), rcond=_NOTCH_DEPTH)


def _fitted(basis: FloatArray, columns: FloatArray, measured: NDArray[np.bool_]) -> FloatArray:
    """The least-squares fit of an orthonormal basis to the measured part of each column."""
    sums = basis.T @ (columns * measured)
    if np.array_equal(measured.any(axis=0), measured.all(axis=0)):
        return basis @ sums

    def normal(weights: FloatArray) -> FloatArray:
        return (basis.T @ (basis @ weights.reshape(sums.shape) * measured)).ravel()

    operator = LinearOperator((sums.size, sums.size), normal, dtype=float)
    weights, _ = cg(operator, sums.ravel(), rtol=_NOTCH_DEPTH / 10, maxiter=_MAX_NOTCH_CELLS)
    return basis @ weights.reshape(sums.shape)


def remove_spectrum(history: PhaseHistory, spectrum: ComplexArray) -> PhaseHistory:
    """Subtract an echo of this spectrum, of unit norm, at whatever amplitude each pulse has it."""
    amplitudes = history.samples @ spectrum.conj()
    if history.mask is None:
        return replace(history, samples=history.samples - np.outer(amplitudes, spectrum))
    measured = ~history.missing
    amplitudes /= measured @ power(spectrum) + TINY
    return replace(history, samples=history.samples - np.outer(amplitudes, spectrum) * measured)
