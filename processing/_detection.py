"""Whether data hold a target, or only what a method could make of noise."""

import numpy as np
from scipy import fft, ndimage

from ._arrays import ComplexArray, FloatArray, power
from ._history import PhaseHistory
from ._spectra import Dwell
from ._track import unit_power

# Evidence that the widest search stays below on noise alone.
CONVINCING_NATS = 44.0
# And what a phase fitted to each pulse can add, for each pulse.
PHASE_NATS = 2.0
_OVERSAMPLE = 1.5
_GLIMPSE_PULSES = 64
# A receiver's noise may stand this many times higher in one part of the window than in most.
_UNEVEN = 4


def stands_out(history: PhaseHistory, fitted_nats: float = 0.0) -> bool:
    """Whether the image is beyond noise, even noise to which `fitted_nats` a pulse were fitted."""
    first = max(0, (history.pulses - _GLIMPSE_PULSES) // 2)
    glimpse = history.select(slice(first, first + _GLIMPSE_PULSES))
    return any(
        evidence(part) > CONVINCING_NATS + fitted_nats * part.pulses for part in (glimpse, history)
    )


def evidence(history: PhaseHistory) -> float:
    """About the log-likelihood, in nats, of scatterers in the range-Doppler image against none."""
    if history.angles_rad is None:
        dwell = Dwell.of(history)
        slots = np.rint((dwell.times_s - dwell.times_s[0]) / dwell.interval_s).astype(int)
    else:
        slots = np.arange(history.pulses)
    shape = (int(slots[-1]) + 1, history.samples.shape[1])
    padded = np.zeros([fft.next_fast_len(int(_OVERSAMPLE * n)) for n in shape], np.complex64)
    padded[slots, : shape[1]] = samples = unit_power(history.samples)
    pixels = power(fft.fft2(padded, norm="ortho", overwrite_x=True))

    noise = noise_power(pixels)
    level = pixels.mean(axis=0)
    nearby = ndimage.median_filter(level, max(1, len(level) // 8), mode="wrap")
    pixels /= np.clip(nearby, noise, _UNEVEN * noise) if shape[0] >= 8 else noise
    # Noise puts some twenty cells above the threshold, each by 1 on average.
    cells = shape[0] * shape[1]
    threshold = max(3.0, np.log(cells) - 3)
    excess = np.maximum(pixels - threshold, 0).mean(dtype=float)
    return float(cells * _independent_share(samples) * (excess - np.exp(-threshold)))


def _independent_share(samples: ComplexArray) -> float:
    """The share of range cells that count. A tapered or half-empty band shows each peak in more."""
    by_frequency = power(samples).mean(axis=0, dtype=float)
    # White noise has this much ripple as well.
    ripple = 1 + 1 / len(samples)
    return min(1.0, float(ripple * by_frequency.mean() ** 2 / (np.mean(by_frequency**2) or 1)))


def noise_power(pixels: FloatArray) -> float:
    """The mean power of the noise among pixels that a target leaves mostly empty. Never zero."""
    some = pixels.ravel()[:: 1 + 2 * (pixels.size // 2**15)]
    return max(float(np.median(some)) / np.log(2), 1e-6 * float(some.mean()), 1e-12)
