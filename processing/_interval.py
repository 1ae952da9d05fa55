"""Choosing the stretch of a long recording that will image best."""

import numpy as np
from scipy import fft, ndimage

from ._arrays import FloatArray
from ._history import PhaseHistory

_SHORTEST_PULSES = 64
_FEWEST_PULSES = 512
_MOST_PAIRS = 1024
_SMOOTHING_PAIRS = 9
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
    in_view = near > np.maximum(_OUT_OF_VIEW * near.max(), 1.3 * noise)
    if near.max() < 2 * noise[near.argmax()]:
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
    history: PhaseHistory, starts: np.typing.NDArray[np.intp], lag: int
) -> tuple[FloatArray, FloatArray]:
    """How alike pulses `lag` apart are at their best shift in range, and how alike noise is."""
    unit = np.abs(history.samples[starts]).max() or 1
    products = (history.samples[starts + lag] / unit) * (history.samples[starts] / unit).conj()
    count = products.shape[1]
    best = np.abs(fft.ifft(products, fft.next_fast_len(3 * count), norm="forward")).max(axis=1)
    by_chance = np.linalg.norm(products, axis=1) * np.sqrt(np.log(count) + 1.5)
    paired = (
        history.times_s[starts + lag] - history.times_s[starts]
        < (lag + 0.5) * history.pulse_interval_s
    )
    paired &= best > 0
    if not paired.any():
        return np.zeros(len(starts)), np.ones(len(starts))
    filled = (np.interp(starts, starts[paired], values[paired]) for values in (best, by_chance))
    best, by_chance = (ndimage.gaussian_filter1d(values, _SMOOTHING_PAIRS) for values in filled)
    return best, by_chance
