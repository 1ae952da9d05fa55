"""Transforms over slow time, with gaps, and the Doppler centroid."""

import numpy as np
from scipy import fft

from .._arrays import ComplexArray, FloatArray, phasor, power
from .._results import Motion
from .._track import PHASE, Aperture


def doppler_bins(aperture: Aperture, oversample: float) -> int:
    return fft.next_fast_len(int(np.ceil(oversample * aperture.span)), real=True)


def to_spectrum(aperture: Aperture, rows: ComplexArray, bins: int) -> ComplexArray:
    """[pulse, column] to [Doppler, column]. White noise keeps its power."""
    padded = np.zeros((bins, rows.shape[1]), np.complex64)
    padded[aperture.slots] = rows * aperture.pulses**-0.5
    return fft.fft(padded, axis=0, overwrite_x=True)


def to_pulses(aperture: Aperture, spectrum: ComplexArray) -> ComplexArray:
    """The adjoint of `to_spectrum`. It overwrites its argument."""
    rows = fft.ifft(spectrum, axis=0, norm="forward", overwrite_x=True)
    return rows[aperture.slots] * aperture.pulses**-0.5


def strongest(profiles: ComplexArray, count: int) -> ComplexArray:
    """The range cells of most energy."""
    return profiles[:, np.sort(np.argsort(power(profiles).sum(axis=0))[-count:])]


def integrate(products: ComplexArray) -> FloatArray:
    """The phase to remove, in turns, given each pulse times the conjugate of the one before."""
    return np.concatenate([[0], np.cumsum(np.angle(products), dtype=float)]) / (-2 * np.pi)


def neighbour_phase(profiles: ComplexArray) -> FloatArray:
    """The phase, in turns, that holds the Doppler centroid at zero from pulse to pulse."""
    return integrate(np.vecdot(profiles[:-1], profiles[1:]))


def centroid(aperture: Aperture, profiles: ComplexArray) -> complex:
    """The mean of `exp(2j*pi*Doppler/PRF)` over what stands above the noise."""
    image = power(to_spectrum(aperture, profiles, doppler_bins(aperture, 2)))
    noise = np.median(image.ravel()[:: 1 + 2 * (image.size // 2**15)]) / np.log(2)
    floor = min(noise * np.log(image.size), image.max() / 2)
    energy = np.maximum(image - floor, 0).sum(axis=1, dtype=float)
    return complex(energy @ phasor(np.arange(len(energy)) / len(energy)) / (energy.sum() or 1))


def centred(aperture: Aperture, profiles: ComplexArray, turns: FloatArray) -> FloatArray:
    """`turns`, with the slope that brings the target to zero Doppler."""
    mean = centroid(aperture, profiles * phasor(turns)[:, None])
    return turns - np.angle(mean) / (2 * np.pi) * aperture.slots


def phase_motion(aperture: Aperture, profiles: ComplexArray, turns: FloatArray) -> Motion:
    """The outcome of a method that finds phase alone, which cannot know the mean Doppler."""
    track = aperture.still()
    track[:, PHASE] = centred(aperture, profiles, turns)
    return aperture.motion(track)
