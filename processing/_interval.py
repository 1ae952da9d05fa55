"""Choosing the stretch of a long recording that will image best."""

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from ._arrays import FloatArray, power
from ._history import PhaseHistory

_SHORTEST_PULSES = 64
_FEWEST_PULSES = 512
_MOST_PAIRS = 1024
_SMOOTHING_PAIRS = 25
# The lag grows until the echo keeps no more than this share of its coherence at its fastest.
_DECORRELATED = 0.55
# Of the strongest echo's power and of the fastest turn: what counts as bad, and as good.
_OUT_OF_VIEW, _STALLED, _BRISK = 0.1, 0.4, 0.7


def best_interval(history: PhaseHistory) -> slice:
    """The pulses in which the target is in view and turns briskly one way, for `history.select`.

    That is all of them unless there are bad moments, as when a rolling ship turns back. A faster
    turn makes the echo change sooner, which can be measured before any motion is removed.
    """
    whole = slice(0, history.pulses)
    if history.angles_rad is not None or history.pulses < _FEWEST_PULSES:
        return whole
    longest_lag = history.pulses // 32
    pairs = min(_MOST_PAIRS, history.pulses // 2)
    starts = np.linspace(0, history.pulses - longest_lag - 1, pairs).astype(int)
    near, noise = _coherence(history, starts, 1)
    in_view = near > np.maximum(_OUT_OF_VIEW * near.max(), noise)
    if np.mean(near > 1.3 * noise) < 0.05:
        return whole

    lag, kept = 1, np.ones(pairs)
    while np.quantile(kept[in_view], 0.15) > _DECORRELATED and lag < longest_lag:
        lag = min(2 * lag, longest_lag)
        kept = _coherence(history, starts, lag)[0] / (near + 1e-30)
    # Coherence falls as exp(-(rate * lag)**2) times a constant.
    rate = np.sqrt(-np.log(np.clip(kept, 0.05, 1))) * in_view
    fastest = np.quantile(rate[in_view], 0.9)
    stalls = lag > 2 and fastest > 0.3 and np.quantile(rate[in_view], 0.04) < _STALLED * fastest
    if not stalls and in_view.mean() > 0.9:
        return whole

    runs, _ = ndimage.label(rate > _BRISK * fastest if stalls else in_view)
    worth = np.bincount(runs, (rate if stalls else 1) * np.sqrt(near))[1:]
    first, last = starts[np.flatnonzero(runs == worth.argmax() + 1)[[0, -1]]] + lag // 2
    spare = max(0, _SHORTEST_PULSES - (last - first)) // 2
    return slice(max(0, int(first - spare)), min(history.pulses, int(last + spare) + 1))


def _coherence(
    history: PhaseHistory, starts: NDArray[np.intp], lag: int
) -> tuple[FloatArray, FloatArray]:
    """How alike pulses `lag` apart are at their best shift in range, and what chance would give."""
    apart_s = history.times_s[starts + lag] - history.times_s[starts]
    paired = apart_s < (lag + 0.5) * history.pulse_interval_s
    unit = np.abs(history.samples[starts]).max() or 1
    products = (history.samples[starts + lag] / unit) * (history.samples[starts] / unit).conj()
    paired &= products.any(axis=1)
    if not paired.any():
        return np.zeros(len(starts)), np.ones(len(starts))
    by_shift = power(fft.ifft(products[paired], fft.next_fast_len(2 * products.shape[1])))
    by_shift = ndimage.uniform_filter1d(by_shift, _SMOOTHING_PAIRS, axis=0)
    floor = by_shift.mean(axis=1)
    alike = np.sqrt(np.maximum(by_shift.max(axis=1) - floor, 0))
    by_chance = np.sqrt(np.maximum(floor, 0) * 5 / _SMOOTHING_PAIRS**0.5)
    return np.interp(starts, starts[paired], alike), np.interp(starts, starts[paired], by_chance)
