"""Transforms over slow time, with gaps, and the Doppler centroid."""

from collections.abc import Mapping

import numpy as np
from scipy import fft

from .._constants import SEARCH_CELLS, SEARCH_SAMPLES
from .._core import Motion
from .._numerics import ComplexArray, FloatArray, noise_floor, phasor, power
from ._aperture import PHASE, Aperture, Track


def doppler_bins(aperture: Aperture) -> int:
    """Two to a cell. With fewer, a false phase could hide sidelobes between the pixels."""
    return fft.next_fast_len(2 * aperture.span, real=True)


def to_spectrum(aperture: Aperture, rows: ComplexArray, bins: int) -> ComplexArray:
    """[pulse, column] to [Doppler, column]. White noise keeps its power."""
    padded = np.zeros((bins, rows.shape[1]), np.complex64)
    padded[aperture.slots] = rows * aperture.pulses**-0.5
    return fft.fft(padded, axis=0, overwrite_x=True)


def to_pulses(aperture: Aperture, spectrum: ComplexArray) -> ComplexArray:
    """The adjoint of `to_spectrum`. It overwrites its argument."""
    rows = fft.ifft(spectrum, axis=0, norm="forward", overwrite_x=True)
    return rows[aperture.slots] * aperture.pulses**-0.5


def strongest_cells(profiles: ComplexArray, count: int | None = None) -> ComplexArray:
    """The columns of [pulse, cell] with most energy: by default as many as a search works on."""
    count = count or max(SEARCH_CELLS, SEARCH_SAMPLES // len(profiles))
    return profiles[:, np.sort(np.argsort(power(profiles).sum(axis=0))[-count:])]


def integrate_phase(products: ComplexArray) -> FloatArray:
    """The phase to remove, in turns, given each pulse times the conjugate of the one before."""
    return np.concatenate([[0], np.cumsum(np.angle(products), dtype=float)]) / (-2 * np.pi)


def neighbour_phase(profiles: ComplexArray) -> FloatArray:
    """The phase, in turns, that holds the Doppler centroid at zero from pulse to pulse."""
    return integrate_phase(np.vecdot(profiles[:-1], profiles[1:]))


def phase_motion(aperture: Aperture, turns: FloatArray) -> Motion:
    """The outcome of a method that finds phase alone."""
    track = aperture.still()
    track[:, PHASE] = turns
    return centred_motion(aperture, track)


def centred_motion(
    aperture: Aperture, track: Track, estimates: Mapping[str, float] | None = None
) -> Motion:
    """Take the track out, with the slope of phase that brings the target to zero Doppler."""
    lines = strongest_cells(aperture.profiles(track))
    image = power(to_spectrum(aperture, lines, doppler_bins(aperture)))
    floor = min(noise_floor(image) * np.log(image.size), image.max() / 2)
    energy = np.maximum(image - floor, 0).sum(axis=1, dtype=float)
    centroid = energy @ phasor(np.arange(len(energy)) / len(energy))
    centred = track.copy()
    centred[:, PHASE] -= np.angle(centroid) / (2 * np.pi) * aperture.times_s / aperture.interval_s
    return aperture.motion(centred, estimates)
