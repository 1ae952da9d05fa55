"""Tapers over a phase history, scaled so that a coherent sum gives a scatterer's amplitude."""

import numpy as np

from .._numerics import ComplexArray, FloatArray, Window, taper
from ._history import PhaseHistory


def weighted(
    history: PhaseHistory, window: Window, along: FloatArray | None = None
) -> ComplexArray:
    """The samples tapered over frequency and `along`, by default time. Blanks do not count."""
    slow = taper(window, history.times_s if along is None else along)
    slow /= slow[_not_blank(history.samples)].sum() or 1
    samples = history.samples * slow[:, None]
    samples *= frequency_weights(history, window)
    return samples


def frequency_weights(history: PhaseHistory, window: Window) -> FloatArray:
    """A taper that sums to 1 over the frequencies that are not blanked."""
    fast = taper(window, history.frequencies_hz)
    return fast / (fast[_not_blank(history.samples.T)].sum() or 1)


def _not_blank(rows: ComplexArray) -> np.typing.NDArray[np.bool_]:
    """Which rows are not all zero. The first column usually shows it, which saves a pass."""
    return first if (first := rows[:, 0] != 0).all() else np.asarray(rows.any(axis=1))
