"""Choosing the stretch of a long recording that will image best."""

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from ._arrays import FloatArray, power
from ._history import PhaseHistory

_SHORTEST_PULSES = 64
_FEWEST_PULSES = 512
_MOST_PULSES = 2**15
_STRIDE = 4
_SMOOTHING_PAIRS = 25
# Shares of its coherence that an echo loses: one that is no accident, and one that is enough.
_CHANGED, _DECORRELATED = 0.15, 0.45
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
    if history.pulses > _MOST_PULSES:
        return _within_strongest(history) or whole
    longest_lag = history.pulses // 32
    starts = np.arange(0, history.pulses - longest_lag, _STRIDE)
    near, noise = _coherence(history, starts, 1)
    if np.mean(near > 2.5 * noise) < 0.1:  # too faint to judge, so it needs every pulse
        return whole
    strength = ndimage.maximum_filter1d(near, 2 * _SMOOTHING_PAIRS)
    in_view = strength > np.maximum(_OUT_OF_VIEW * near.max(), noise)

    lags, kept, losses = [1], [np.ones(len(starts))], [0.0]
    while 2 * lags[-1] <= longest_lag and losses[-1] < _DECORRELATED:
        lags.append(2 * lags[-1])
        kept.append(_coherence(history, starts, lags[-1])[0] / (near + 1e-30))
        losses.append(1 - float(np.quantile(kept[-1][in_view], 0.15)))
        if _CHANGED < losses[-1] < losses[-2] + 0.03:
            break  # a dominant scatterer holds the coherence up at any lag
    # Until it levels out, coherence falls as exp(-(rate * lag)**2) times a constant.
    chosen = int(np.argmax(np.array(losses) >= max(losses) / 2))
    lag, rate = lags[chosen], np.sqrt(-np.log(np.clip(kept[chosen], 0.05, 1))) * in_view
    slowest, fastest = np.quantile(rate[in_view], [0.04, 0.9])
    stalls = len(lags) > 2 and max(losses) > _CHANGED and slowest < _STALLED * fastest
    if not stalls and in_view.mean() > 0.9:
        return whole

    runs, _ = ndimage.label(rate > _BRISK * fastest if stalls else in_view)
    worth = np.bincount(runs, (rate if stalls else 1) * np.sqrt(near))[1:]
    first, last = starts[np.flatnonzero(runs == worth.argmax() + 1)[[0, -1]]] + lag // 2
    spare = max(0, _SHORTEST_PULSES - (last - first)) // 2
    return slice(max(0, int(first - spare)), min(history.pulses, int(last + spare) + 1))


def _within_strongest(history: PhaseHistory) -> slice | None:
    """The best interval of the strongest stretch of a very long recording, if it has one."""
    stride = _MOST_PULSES // 256
    strength = ndimage.uniform_filter1d(np.abs(history.samples[::stride]).mean(axis=1), 256)
    first = int(
        np.clip(strength.argmax() * stride - _MOST_PULSES // 2, 0, history.pulses - _MOST_PULSES)
    )
    best = best_interval(history.select(slice(first, first + _MOST_PULSES)))
    return slice(first + best.start, first + best.stop) if best != slice(0, _MOST_PULSES) else None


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
    by_shift = power(fft.ifft(products[paired], fft.next_fast_len(3 * products.shape[1])))
    by_shift = ndimage.uniform_filter1d(by_shift, _SMOOTHING_PAIRS, axis=0)
    floor = by_shift.mean(axis=1)
    alike = np.sqrt(np.maximum(by_shift.max(axis=1) - floor, 0))
    by_chance = np.sqrt(np.maximum(floor, 0) * 5 / _SMOOTHING_PAIRS**0.5)
    return np.interp(starts, starts[paired], alike), np.interp(starts, starts[paired], by_chance)
