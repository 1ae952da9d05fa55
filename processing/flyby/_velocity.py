"""Refining the motion on images (Song 3.1.3).

Both steps take a range history, one absolute range a pulse, and return a better one.
`StraightPass.fit` gives the effective velocity of either.
"""

import numpy as np
from scipy import fft, interpolate

from .._arrays import ComplexArray, FloatArray, phasor, power
from .._extent import locate
from .._history import PhaseHistory, shift_in_range
from .._rotation import Patch, search_rotation
from .._spectra import Dwell, sweep_times_s
from .._windows import taper
from ._pass import StraightPass, line_of_sight

_LOOKS = 24
_SHORTEST_LOOK = 16
_ROUNDS = 3


def look_misregistration(history: PhaseHistory, range_m: FloatArray) -> FloatArray:
    """Correct the Doppler rate by how far the image of each short look lies from the next.

    Unlike the centroid, this is not misled by scatterers that flare and fade.
    """
    still = held_still(history, range_m)
    patch = Patch.of(still, locate(still))
    length = max(_SHORTEST_LOOK, len(patch.times_s) // _LOOKS)
    looks = np.arange(0, len(patch.times_s) - length + 1, length // 2)[:, None] + np.arange(length)
    profiles = fft.ifft(patch.samples * taper("taylor", patch.frequencies_hz))
    window = taper("hann", patch.times_s[:length])
    energy = power(profiles).sum(axis=1)[looks]
    looks = looks[energy @ window > 0.4 * window.sum() * np.median(energy)] if len(looks) else looks
    if len(looks) < 4:
        return range_m

    # Each round sharpens the looks for the next.
    middles_s, doppler_hz = patch.times_s[looks].mean(axis=1), np.zeros(len(looks))
    for _ in range(_ROUNDS):
        turns = _integrated(middles_s, doppler_hz, patch.times_s)
        shifts_hz = (
            _shifts(profiles[looks] * (window * phasor(-turns[looks]))[..., None])
            / patch.interval_s
        )
        for first in (0, 1):
            chain_hz = np.cumsum(np.r_[0, shifts_hz[first::2]])
            doppler_hz += np.interp(middles_s, middles_s[first::2], chain_hz - chain_hz.mean()) / 2
    turns = _integrated(middles_s, doppler_hz, Dwell.of(history).times_s)
    return range_m - turns * history.wavelength_m / 2


def maximise_contrast(history: PhaseHistory, range_m: FloatArray) -> FloatArray:
    """Adjust the range history for the highest contrast of the full-aperture image.

    The result follows the point at the middle of the target.
    """
    times_s = Dwell.of(history).times_s
    straight = StraightPass.fit(times_s, range_m)
    start = line_of_sight(straight, times_s, range_m) if straight else None
    still = held_still(history, range_m)
    rotation = search_rotation(still, refocus=True, start=start, by_contrast=True)
    if rotation.drift_rad is None or rotation.pivot_m is None:
        return range_m
    motion_m = range_m - np.interp(0, times_s, range_m)
    return rotation.pivot_m + motion_m - rotation.drift_rad * history.wavelength_m / (4 * np.pi)


def held_still(history: PhaseHistory, range_m: FloatArray) -> PhaseHistory:
    """Hold the point at `range_m` where it stood at mid-dwell (eq. 15), within each sweep too."""
    times_s = Dwell.of(history).times_s
    motion_m = range_m - np.interp(0, times_s, range_m)
    if history.step_interval_s:
        speed_m_s = np.gradient(motion_m, times_s)
        motion_m = motion_m[:, None] + np.outer(speed_m_s, sweep_times_s(history))
    return shift_in_range(history, -motion_m)


def _shifts(looks: ComplexArray) -> FloatArray:
    """How far each look's image lies from that two before, in cycles a sample.

    Looks two apart share no pulse, so their noise cannot pull the shift towards zero.
    """
    length = looks.shape[1]
    images = np.abs(fft.fft(looks, 2 * length, axis=1))
    spectra = fft.rfft(images, axis=1)[:, : length // 2 + 1]
    spectra[:, 0] = 0
    bins = 16 * length
    match = fft.irfft(np.vecdot(spectra[:-2], spectra[2:]), bins)
    best = match.argmax(axis=1)
    before, peak, after = (match[np.arange(len(best)), (best + n) % bins] for n in (-1, 0, 1))
    where = best + (before - after) / (2 * (before - 2 * peak + after) - 1e-30)
    return (where / bins + 0.5) % 1 - 0.5


def _integrated(known_s: FloatArray, doppler_hz: FloatArray, times_s: FloatArray) -> FloatArray:
    """Turns of phase at `times_s`, of a Doppler that is linear between and beyond its points."""
    return interpolate.make_interp_spline(known_s, doppler_hz, k=1).antiderivative()(times_s)
