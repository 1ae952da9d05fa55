"""Other transmitters: samples that are far stronger than the echo and the noise around them."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage, special

from .._constants import GUARD_CELLS, MIN_PULSES, POINTS_PER_COEFFICIENT, SHORT_CPI_PULSES
from .._core import PhaseHistory, mask_samples
from .._numerics import TINY, ComplexArray, FloatArray, detection_threshold, power

# A frequency or a pulse is spoilt where it has so many times the usual power: what was added to
# it then outweighs the echo that blanking loses.
_SPOILT = 3
_NEIGHBOURS = 5  # pulses, of which a pulse is judged against the median: a longer flash is an echo


def remove_interference(history: PhaseHistory) -> PhaseHistory:
    """Blank transmitters in the band, other radars' sweeps and other spikes.

    Args:
        history: The echoes as the radar gave them. A range gate spreads interference over more
            samples, so gate afterwards.

    Returns:
        The history with zeros in the spoilt samples, which its mask marks. `estimate_missing` can
        then estimate the echo there. Under 16 pulses are returned as they are.
    """
    spoilt = find_interference(history)
    return blank(history, spoilt) if spoilt.any() else history


def blank(history: PhaseHistory, spoilt: NDArray[np.bool_]) -> PhaseHistory:
    """Mask these samples, and subtract the tails that a range gate has given what was in them.

    A gate is a sharp filter, so each spike rings on through the pulse as a sinc function. That
    shows at both ends of the range window.
    """
    history = mask_samples(history, spoilt)
    samples, count = history.samples.copy(), len(history.frequencies_hz)
    changes = without_static(samples)
    # The response to a spike half-way between the first two samples.
    sinc = fft.fft(np.exp(1j * np.pi * fft.fftfreq(count)))
    alike = defaultdict(list)
    for pulse in np.flatnonzero(spoilt.any(axis=1)):
        alike[(samples[pulse] != 0).tobytes()].append(pulse)
    for pulses in alike.values():
        starts, stops = (
            np.flatnonzero(np.diff(spoilt[pulses[0]], prepend=0, append=0)).reshape(-1, 2).T
        )
        spikes = np.unique(np.r_[starts, (starts + stops) // 2 - 1, stops - 2])
        if POINTS_PER_COEFFICIENT * len(spikes) > len(live := np.flatnonzero(samples[pulses[0]])):
            continue
        tails, rest = sinc[(live[:, None] - spikes) % count], changes[np.ix_(pulses, live)].T
        fitted = tails @ np.linalg.lstsq(tails, rest)[0]
        # A fit to the echo alone would take one sample's power for each spike.
        chance = power(rest - fitted).mean(axis=0) * len(spikes)
        rings = power(fitted).sum(axis=0) > chance * detection_threshold(1, len(spikes))
        samples[np.ix_(pulses, live)] -= (fitted * rings).T
    return replace(history, samples=samples)


def find_interference(history: PhaseHistory) -> NDArray[np.bool_]:
    """True for each spoilt sample, [pulse, frequency]. Medians stand for the echo and the noise."""
    spoilt = np.zeros(history.samples.shape, bool)
    if history.pulses < MIN_PULSES:
        return spoilt
    stride = max(history.pulses // SHORT_CPI_PULSES, 1)
    unit = np.abs(history.samples[::stride]).max() or np.abs(history.samples).max() or 1
    samples = history.samples * np.float32(1 / unit)
    live, changes = samples != 0, power(without_static(samples))
    some = changes[::stride][live[::stride].any(axis=1)]
    levels = np.median(some, axis=0) / np.float32(np.log(2)) if len(some) else changes[0]
    spoilt |= _outliers(levels) | _outliers(levels + power(samples.mean(axis=0)))

    # Each sample is measured against its frequency, and then against the pulses around its own.
    changes *= ~spoilt[0] / (np.maximum(levels, np.median(levels)) + np.float32(TINY))
    by_pulse = np.median(changes[:, :: max(changes.shape[1] // SHORT_CPI_PULSES, 1)], axis=1)
    usual = np.maximum(ndimage.median_filter(by_pulse / np.log(2), _NEIGHBOURS, mode="mirror"), 1)
    seeds = changes > (usual * detection_threshold(changes.size))[:, None]
    for pulse in np.flatnonzero(seeds.any(axis=1)):
        smoothed = ndimage.uniform_filter1d(changes[pulse].astype(float), GUARD_CELLS // 2 + 1)
        runs, _ = ndimage.label(smoothed > _SPOILT * usual[pulse])
        spoilt[pulse] |= np.isin(runs, runs[seeds[pulse]]) & (runs > 0)
    return spoilt & live


def without_static(samples: ComplexArray) -> ComplexArray:
    """Without their mean: static clutter can hide interference that still spoils the image."""
    live = samples != 0
    mean = samples.sum(axis=0) / np.maximum(live.sum(axis=0, dtype=np.float32), 1)
    return np.asarray((samples - mean) * live)


def _outliers(levels: FloatArray) -> NDArray[np.bool_]:
    """The frequencies that stand out from the ripple which the echo itself has across the band."""
    if not levels.any():
        return levels > 0
    logs = np.log(levels[levels > 0])
    # The median absolute deviation, as a standard deviation.
    ripple = np.median(np.abs(logs - np.median(logs))) / special.ndtri(0.75)
    rise = max(np.log(_SPOILT), ripple * np.sqrt(2 * detection_threshold(len(logs))))
    return levels > np.exp(np.median(logs) + rise)
