"""Stage 3, in time: the coherent processing interval (CPI)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft, ndimage

from .. import flyby
from .._constants import SHORT_CPI_PULSES, TRIAL_OVERSAMPLE
from .._core import PhaseHistory
from .._numerics import TINY, FloatArray, detection_threshold, power
from ._options import AutoOptions
from ._trials import sharpest_interval

_MIN_PULSES = 8 * SHORT_CPI_PULSES  # a shorter dwell has no room for a choice
_MAX_LAG_SHARE = 1 / 32  # of the dwell, so that the rate barely changes within one lag
# Correlation is measured at every so many pulses, and averaged over so many such pairs.
_STRIDE, _LOOKS = 4, 25
_MIN_CORRELATION = 2.5  # over that of noise, for a moment to be judged at all
_OUTLIER_SHARE = 0.1  # of the moments: the extremes of a figure are taken without so many
_MIN_LOSS = 0.15  # of the correlation; noise alone can make it seem to lose less than this
_IN_VIEW = 0.1  # of the strongest echo's power
# Of the fastest rate of turn: a slower one is a stall, and a faster one is fit to image.
_STALLED, _FAST = 0.4, 0.7
# A turn that slows to this share may also change its axis, as a ship's does without ever stalling.
_UNEVEN = 0.75


def choose_burst(
    history: PhaseHistory, bursts: ArrayLike | None, options: AutoOptions
) -> tuple[slice, str]:
    """The pulses that are coherent with each other, and why."""
    whole = slice(0, history.pulses)
    if bursts is not None and np.shape(bursts) != (history.pulses,):
        raise ValueError(f"bursts must have shape {(history.pulses,)}, not {np.shape(bursts)}")
    if bursts is None or (longest := longest_burst(bursts)) == whole:
        return whole, "all the pulses are coherent"
    if reason := _why_every_pulse(history, options):
        return whole, reason
    return longest, "bursts are not coherent with each other, and this is the longest"


def longest_burst(bursts: ArrayLike) -> slice:
    """The longest run of pulses with the same burst number."""
    edges = np.r_[0, np.flatnonzero(np.diff(bursts)) + 1, np.size(bursts)]
    longest = np.diff(edges).argmax()
    return slice(int(edges[longest]), int(edges[longest + 1]))


def choose_cpi(history: PhaseHistory, options: AutoOptions) -> tuple[slice, str]:
    """The pulses to image, and why."""
    if reason := _why_every_pulse(history, options):
        return slice(0, history.pulses), reason
    cpi, reason, spreads = _best_interval(history)
    if spreads is None or (sharpest := sharpest_interval(history, spreads, options)) is None:
        return cpi, reason
    if sharpest == slice(0, history.pulses):
        return sharpest, "no shorter interval gives a clearly sharper trial image"
    return sharpest, "the turn is uneven, and a trial image resolves most scatterers here"


def best_interval(history: PhaseHistory) -> slice:
    """Find the pulses in which the target is in view and turns fast, in one direction.

    A faster turn makes the echo decorrelate sooner, which can be measured before any motion is
    removed.

    Args:
        history: The echoes, with or without their motion.

    Returns:
        A slice for `history.select`. It takes every pulse unless there are bad moments, as when a
        rolling ship turns back.
    """
    return _best_interval(history)[0] if history.angles_rad is None else slice(0, history.pulses)


def _why_every_pulse(history: PhaseHistory, options: AutoOptions) -> str:
    if options.full_aperture:
        return "as stated" if options.keep_pulses else "the named method takes the full aperture"
    if history.angles_rad is not None:
        return "the angles are known, so every pulse has its place"
    return "a flyby is imaged on its full aperture" if flyby.is_flyby(history) else ""


def _best_interval(history: PhaseHistory) -> tuple[slice, str, FloatArray | None]:
    """The pulses by decorrelation alone, and why; and for an uneven turn, its Doppler spread.

    That is an RMS share of the PRF at each pulse, and zero where the target is out of view.
    """
    whole = slice(0, history.pulses)
    if history.pulses < _MIN_PULSES:
        return whole, f"under {_MIN_PULSES} pulses leave no room for a choice", None
    max_lag = int(_MAX_LAG_SHARE * history.pulses)
    starts = np.arange(0, history.pulses - max_lag, _STRIDE)
    strength, noise = _correlation(history, starts, 1)
    if np.mean(strength > _MIN_CORRELATION * noise) < _OUTLIER_SHARE:
        return whole, "the echo is too faint to judge, so it needs every pulse", None
    envelope = ndimage.maximum_filter1d(strength, 2 * _LOOKS)  # bridges fades
    in_view = envelope > np.maximum(_IN_VIEW * strength.max(), noise)

    lag, rate = _relative_rate(history, starts, strength, in_view, max_lag)
    slowest, fastest = np.quantile(rate[in_view], [_OUTLIER_SHARE / 2, 1 - _OUTLIER_SHARE])
    stalls, spreads = slowest < _STALLED * fastest, None
    if slowest < _UNEVEN * fastest:
        # A Gaussian spectrum of RMS width s has the correlation exp(-2 * (pi * s * lag)**2).
        spreads = np.interp(np.arange(history.pulses), starts, rate / (2**0.5 * np.pi * lag))
    if not stalls and in_view.mean() > 1 - _OUTLIER_SHARE:
        return whole, "the target stays in view, and its turn never stalls", spreads

    runs, _ = ndimage.label(rate > _FAST * fastest if stalls else in_view)
    merit = np.bincount(runs, (rate if stalls else 1) * np.sqrt(strength))[1:]
    first, last = starts[np.flatnonzero(runs == merit.argmax() + 1)[[0, -1]]] + lag // 2
    spare = max(0, SHORT_CPI_PULSES - (last - first)) // 2
    best = slice(max(0, int(first - spare)), min(history.pulses, int(last + spare) + 1))
    reason = "the turn stalls, and is fast here" if stalls else "the target is in view here"
    return best, reason, spreads


def _relative_rate(
    history: PhaseHistory,
    starts: NDArray[np.intp],
    strength: FloatArray,
    in_view: NDArray[np.bool_],
    max_lag: int,
) -> tuple[int, FloatArray]:
    """A lag, and the rate of turn at each start in arbitrary units: zeros if it cannot be told.

    Correlation falls as exp(-(rate * lag)**2), so the lag is doubled until half of it is lost.
    """
    kept, losses = [np.ones(len(starts))], [0.0]
    while 2 ** len(kept) <= max_lag and losses[-1] < 0.5:
        kept.append(_correlation(history, starts, 2 ** len(kept))[0] / (strength + TINY))
        losses.append(1 - float(np.quantile(kept[-1][in_view], _OUTLIER_SHARE)))
        if _MIN_LOSS < losses[-1] < (1 + _MIN_LOSS) * losses[-2]:
            break  # a dominant scatterer holds the correlation up at any lag
    chosen = int(np.argmax(np.array(losses) >= max(losses) / 2))
    measured = in_view * (len(kept) > 2 and max(losses) > _MIN_LOSS)
    return 2**chosen, np.sqrt(-np.log(np.clip(kept[chosen], TINY, 1))) * measured


def _correlation(
    history: PhaseHistory, starts: NDArray[np.intp], lag: int
) -> tuple[FloatArray, FloatArray]:
    """Of pulses `lag` apart, at their best shift in range; and the most that noise would give."""
    apart_s = history.times_s[starts + lag] - history.times_s[starts]
    paired = apart_s < (lag + 0.5) * history.pulse_interval_s
    unit = np.abs(history.samples[starts]).max() or 1
    products = (history.samples[starts + lag] / unit) * (history.samples[starts] / unit).conj()
    paired &= products.any(axis=1)
    if not paired.any():
        return np.zeros(len(starts)), np.ones(len(starts))
    shifts = fft.next_fast_len(int(2 * TRIAL_OVERSAMPLE * products.shape[1]))
    by_shift = ndimage.uniform_filter1d(power(fft.ifft(products[paired], shifts)), _LOOKS, axis=0)
    floor = np.maximum(by_shift.mean(axis=1), 0)
    peak = np.sqrt(np.maximum(by_shift.max(axis=1) - floor, 0))
    noise = np.sqrt(floor * (detection_threshold(shifts, _LOOKS) - 1))
    return np.interp(starts, starts[paired], peak), np.interp(starts, starts[paired], noise)
