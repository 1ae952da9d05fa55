"""Refining the motion on images (Song 3.1.3).

Both steps take a range history, one absolute range a pulse, and return a better one.
`StraightPass.fit` gives the effective velocity of either.
"""

import numpy as np
from scipy import fft, interpolate

from .._constants import MIN_PULSES, POINTS_PER_COEFFICIENT, PROFILE_OVERSAMPLE
from .._core import Dwell, PhaseHistory, shift_in_range, sweep_times_s
from .._detection import locate_target
from .._numerics import ComplexArray, FloatArray, parabolic_peak, phasor, power, taper
from .._rotation import Chip, search_rotation
from ._pass import StraightPass, pass_rotation

_LOOKS = 24  # in the dwell: short enough to be in focus with the centroids' estimate
_ROUNDS = 3  # each sharpens the looks for the next


def look_misregistration(history: PhaseHistory, range_m: FloatArray) -> FloatArray:
    """Map drift: correct the Doppler rate by the shift between the images of short looks.

    Unlike the centroid, this is not misled by scatterers that scintillate.

    Args:
        history: The echoes.
        range_m: The range history so far: absolute, in metres, shape (pulses,).

    Returns:
        A better one, of the same shape.

    Raises:
        ValueError: `range_m` has another shape, or gaps make the dwell too long for one image.
    """
    still = without_motion(history, range_m)
    chip = Chip.of(still, locate_target(still))
    length = max(MIN_PULSES, len(chip.times_s) // _LOOKS)
    looks = np.arange(0, len(chip.times_s) - length + 1, length // 2)[:, None] + np.arange(length)
    profiles = fft.ifft(chip.samples * taper("taylor", chip.frequencies_hz))
    window = taper("hann", chip.times_s[:length])
    energy = power(profiles).sum(axis=1)[looks]
    if len(looks):  # those that lie mostly in a gap are dropped
        looks = looks[energy @ window > window.sum() * np.median(energy) / 2]
    if len(looks) < POINTS_PER_COEFFICIENT:
        return range_m

    middles_s, doppler_hz = chip.times_s[looks].mean(axis=1), np.zeros(len(looks))
    for _ in range(_ROUNDS):
        turns = _integrated(middles_s, doppler_hz, chip.times_s)
        shifts_hz = (
            _shifts(profiles[looks] * (window * phasor(-turns[looks]))[..., None]) / chip.interval_s
        )
        for first in (0, 1):
            chain_hz = np.cumsum(np.r_[0, shifts_hz[first::2]])
            doppler_hz += np.interp(middles_s, middles_s[first::2], chain_hz - chain_hz.mean()) / 2
    turns = _integrated(middles_s, doppler_hz, Dwell.of(history).times_s)
    return range_m - turns * history.wavelength_m / 2


def maximise_contrast(history: PhaseHistory, range_m: FloatArray) -> FloatArray:
    """Adjust the range history for the highest contrast of the full-aperture image.

    The result follows the point at the middle of the target.

    Args:
        history: The echoes.
        range_m: The range history so far: absolute, in metres, shape (pulses,).

    Returns:
        A better one, of the same shape.

    Raises:
        ValueError: `range_m` has another shape, or gaps make the dwell too long for one image.
    """
    times_s = Dwell.of(history).times_s
    straight = StraightPass.fit(times_s, range_m)
    start = pass_rotation(straight, times_s, range_m) if straight else None
    still = without_motion(history, range_m)
    rotation = search_rotation(still, refocus=True, start=start, by_contrast=True)
    if rotation.drift_rad is None or rotation.centre_m is None:
        return range_m
    motion_m = range_m - np.interp(0, times_s, range_m)
    return rotation.centre_m + motion_m - rotation.drift_rad * history.wavelength_m / (4 * np.pi)


def without_motion(history: PhaseHistory, range_m: FloatArray) -> PhaseHistory:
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
    bins = PROFILE_OVERSAMPLE * 2 * length
    match = fft.irfft(np.vecdot(spectra[:-2], spectra[2:]), bins)
    return (np.array([parabolic_peak(row)[0] for row in match]) / bins + 0.5) % 1 - 0.5


def _integrated(known_s: FloatArray, doppler_hz: FloatArray, times_s: FloatArray) -> FloatArray:
    """Turns of phase at `times_s`, of a Doppler that is linear between and beyond its points."""
    return interpolate.make_interp_spline(known_s, doppler_hz, k=1).antiderivative()(times_s)
