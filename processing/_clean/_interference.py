"""Other transmitters: samples that are far stronger than the echo and the noise around them."""

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, special

from .._constants import GUARD_CELLS, MIN_PULSES, SHORT_CPI_PULSES
from .._core import PhaseHistory, mask_samples
from .._numerics import TINY, FloatArray, detection_threshold, power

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
    return mask_samples(history, spoilt) if spoilt.any() else history


def find_interference(history: PhaseHistory) -> NDArray[np.bool_]:
    """True for each spoilt sample, [pulse, frequency]. Medians stand for the echo and the noise."""
    spoilt = np.zeros(history.samples.shape, bool)
    if history.pulses < MIN_PULSES:
        return spoilt
    stride = max(history.pulses // SHORT_CPI_PULSES, 1)
    unit = np.abs(history.samples[::stride]).max() or np.abs(history.samples).max() or 1
    samples = history.samples * np.float32(1 / unit)
    live = samples != 0
    # Static clutter can be far stronger than interference that still spoils the image.
    mean = samples.sum(axis=0) / np.maximum(live.sum(axis=0, dtype=np.float32), 1)
    changes = power(samples - mean) * live
    some = changes[::stride][live[::stride].any(axis=1)]
    levels = np.median(some, axis=0) / np.float32(np.log(2)) if len(some) else power(mean)
    spoilt |= _outliers(levels) | _outliers(levels + power(mean))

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


def _outliers(levels: FloatArray) -> NDArray[np.bool_]:
    """The frequencies that stand out from the ripple which the echo itself has across the band."""
    if not levels.any():
        return levels > 0
    logs = np.log(levels[levels > 0])
    ripple = np.median(np.abs(logs - np.median(logs))) / special.ndtri(
        0.75
    )  # as a standard deviation
    rise = max(np.log(_SPOILT), ripple * np.sqrt(2 * detection_threshold(len(logs))))
    return levels > np.exp(np.median(logs) + rise)
