"""Backprojection with spherical wavefronts."""

import math

import numpy as np
from scipy import fft

from .._arrays import SPEED_OF_LIGHT_M_S, ComplexArray, FloatArray, phasor
from .._history import PhaseHistory
from .._rotation import Rotation, look
from .._spectra import MOST_PIXELS, Axis, sweep_times_s, to_doppler, workers
from .._windows import Window
from ._aperture import Aperture
from ._grid import Formed

_ACCURACY = 3e-4


def backprojection(
    history: PhaseHistory,
    *,
    window: Window = "taylor",
    oversample: float = 2,
    rotation: Rotation | None = None,
) -> Formed:
    """Add every echo to every pixel with the phase of its exact distance from the antenna.

    Ranges count from the antenna, however near that is.
    `rotation` defaults to the history's angles, or else to an estimate from the data.

    The sum is not taken pixel by pixel. By the addition theorem for Hankel functions, a wave from
    a point on the antenna's circle is a sum of plane waves from around it, the same sum for every
    pixel. So one filter along the angle turns the echoes into plane waves, and one non-uniform FFT
    adds those up.
    """
    aperture = Aperture.of(history, rotation, oversample, spherical=True)
    samples = aperture.samples(window)
    if note := aperture.why_plane():
        return aperture.formed(aperture.transform(samples, *aperture.looks()), note)

    rate, distance_m = aperture.rotation.rate_rad_s, aperture.centre_m
    across_m = (aperture.doppler.values * history.wavelength_m / (2 * rate)).astype(np.float32)
    along_m = aperture.range.values.astype(np.float32)
    waves, clock_s = _plane_waves(aperture, samples, np.abs(across_m).max(), np.abs(along_m).max())
    pixels = aperture.transform(waves, *look(clock_s[:, None], rate), _ACCURACY)

    pixels *= _unfading(rate * aperture.clock_s, across_m / distance_m, along_m / distance_m)
    return aperture.formed(pixels)


def _plane_waves(
    aperture: Aperture, samples: ComplexArray, across_m: float, along_m: float
) -> tuple[ComplexArray, FloatArray]:
    """Plane waves [look, frequency] equal to the samples within the image, and their clock."""
    history, rate, distance_m = aperture.history, aperture.rotation.rate_rad_s, aperture.centre_m
    wavenumbers = 4 * np.pi / SPEED_OF_LIGHT_M_S * history.frequencies_hz
    angles_rad = rate * aperture.clock_s
    radius_m = math.hypot(across_m, along_m)
    widest_rad = min(np.abs(angles_rad).max() + math.asin(min(radius_m / distance_m, 1)), np.pi / 2)
    aside_m = min(radius_m, across_m + along_m * math.sin(widest_rad))

    # A pixel `aside_m` off the line of sight is seen under an angle, by which its waves spread.
    highest = 1.05 * wavenumbers[-1] * aside_m + 10
    spread_rad = math.asin(min(aside_m / distance_m, 1)) + 30 / highest
    period_rad = min(np.ptp(angles_rad) + 2 * spread_rad, 2 * np.pi)
    count = fft.next_fast_len(math.ceil(highest * period_rad / np.pi))
    if count * len(wavenumbers) > MOST_PIXELS:
        raise ValueError("the scene is too wide to backproject at once; take a narrower range gate")
    middle_rad = (angles_rad.min() + angles_rad.max()) / 2
    axis = Axis(count / period_rad, count, -(count // 2))
    modes = to_doppler(samples, angles_rad - middle_rad, axis)

    orders = 2 * np.pi * axis.values
    sine = np.clip(np.outer(orders, 1 / (wavenumbers * distance_m)), -0.95, 0.95)
    cosine = np.sqrt(1 - sine**2)
    # Debye's form of H_n(kR), over its value for a distant antenna.
    turns = (cosine - 1 + sine * np.arcsin(sine)) * (wavenumbers * distance_m / (2 * np.pi))
    if history.step_interval_s:
        pace = (angles_rad[-1] - angles_rad[0]) / np.ptp(history.times_s)
        turns -= np.outer(axis.values * pace, sweep_times_s(history))
    modes = modes * phasor(turns) / np.sqrt(cosine, dtype=np.float32)
    waves = fft.ifft(fft.ifftshift(modes, 0), axis=0, overwrite_x=True, workers=workers(modes.size))
    return waves, (middle_rad + fft.fftfreq(count) * period_rad) / rate


def _unfading(angles_rad: FloatArray, across: FloatArray, along: FloatArray) -> FloatArray:
    """Gains for pixels given in antenna distances, since a Hankel function fades as 1/sqrt(r).

    Exact for a single look, and to second order for a full circle.
    """
    sine, cosine = float(np.sin(angles_rad).mean()), float(np.cos(angles_rad).mean())
    bend = 1.25 * (sine**2 + cosine**2) - 0.25
    rows, columns = across * (bend * across - 2 * sine), along * (bend * along + 2 * cosine)
    return np.sqrt(np.sqrt(np.add.outer(rows, 1 + columns)))
