"""Backprojection with spherical wavefronts."""

import math

import numpy as np
from scipy import fft

from .._constants import GUARD_CELLS, SPEED_OF_LIGHT_M_S
from .._core import MAX_PIXELS, Axis, PhaseHistory, sweep_times_s, to_doppler, workers
from .._numerics import ComplexArray, FloatArray, Window, phasor
from .._rotation import Rotation, look_direction
from ._geometry import Geometry
from ._grid import MAX_SINE, Formed


def backprojection(
    history: PhaseHistory,
    *,
    window: Window = "taylor",
    oversample: float = 2,
    rotation: Rotation | None = None,
) -> Formed:
    """Add every echo to every pixel with the phase of its exact distance from the antenna.

    Ranges count from the antenna, however near that is.

    The sum is not taken pixel by pixel. By the addition theorem for Hankel functions, a wave from
    a point on the antenna's circle is a sum of plane waves from around it, the same sum for every
    pixel. So one filter along the angle turns the echoes into plane waves, and one non-uniform FFT
    adds those up.

    Args:
        history: Echoes whose translation has been removed.
        window: The taper over frequency and over the pulses.
        oversample: The least number of pixels in a resolution cell, along each axis.
        rotation: From `estimate_rotation`. By default the history's angles, or else an estimate.

    Returns:
        The image, [cross-range, range], in metres where the rotation is known; the rotation's
        estimates; and notes for the user.

    Raises:
        ValueError: The window is unknown, `oversample` is under 1, the image or the scene is too
            large for memory, or `rotation` is of other pulses.
    """
    geometry = Geometry.of(history, rotation, oversample, spherical=True)
    samples = geometry.samples(window)
    if note := geometry.plane_wave_note():
        return geometry.formed(geometry.transform(samples, *geometry.looks()), note)

    rate, distance_m = geometry.rotation.rate_rad_s, geometry.centre_m
    across_m = (geometry.doppler.values * history.wavelength_m / (2 * rate)).astype(np.float32)
    along_m = geometry.range.values.astype(np.float32)
    waves, warped_time_s = _plane_waves(
        geometry, samples, np.abs(across_m).max(), np.abs(along_m).max()
    )
    pixels = geometry.transform(waves, *look_direction(warped_time_s[:, None], rate))

    pixels *= _spreading_gain(
        rate * geometry.warped_time_s, across_m / distance_m, along_m / distance_m
    )
    return geometry.formed(pixels)


def _plane_waves(
    geometry: Geometry, samples: ComplexArray, across_m: float, along_m: float
) -> tuple[ComplexArray, FloatArray]:
    """Plane waves [look, frequency] that give the same image, and their warped times."""
    history, rate, distance_m = geometry.history, geometry.rotation.rate_rad_s, geometry.centre_m
    wavenumbers = 4 * np.pi / SPEED_OF_LIGHT_M_S * history.frequencies_hz
    angles_rad = rate * geometry.warped_time_s
    radius_m = math.hypot(across_m, along_m)
    widest_rad = min(np.abs(angles_rad).max() + math.asin(min(radius_m / distance_m, 1)), np.pi / 2)
    aside_m = min(radius_m, across_m + along_m * math.sin(widest_rad))

    # A pixel x off the line of sight has angular modes up to kx. Its plane waves spread by the
    # angle that x subtends at the antenna, and ring beyond that.
    highest = wavenumbers[-1] * aside_m + GUARD_CELLS
    spread_rad = math.asin(min(aside_m / distance_m, 1)) + GUARD_CELLS * np.pi / highest
    period_rad = min(np.ptp(angles_rad) + 2 * spread_rad, 2 * np.pi)
    count = fft.next_fast_len(math.ceil(highest * period_rad / np.pi))
    if count * len(wavenumbers) > MAX_PIXELS:
        raise ValueError("the scene is too wide to backproject at once; take a narrower range gate")
    middle_rad = (angles_rad.min() + angles_rad.max()) / 2
    axis = Axis(count / period_rad, count, -(count // 2))
    modes = to_doppler(samples, angles_rad - middle_rad, axis)

    orders = 2 * np.pi * axis.values
    sine = np.clip(np.outer(orders, 1 / (wavenumbers * distance_m)), -MAX_SINE, MAX_SINE)
    cosine = np.sqrt(1 - sine**2)
    # Debye's form of H_n(kR), over its value for a distant antenna.
    turns = (cosine - 1 + sine * np.arcsin(sine)) * (wavenumbers * distance_m / (2 * np.pi))
    if history.step_interval_s:
        rate_rad_s = (angles_rad[-1] - angles_rad[0]) / np.ptp(history.times_s)
        turns -= np.outer(axis.values * rate_rad_s, sweep_times_s(history))
    modes = modes * phasor(turns) / np.sqrt(cosine, dtype=np.float32)
    waves = fft.ifft(fft.ifftshift(modes, 0), axis=0, overwrite_x=True, workers=workers(modes.size))
    return waves, (middle_rad + fft.fftfreq(count) * period_rad) / rate


def _spreading_gain(angles_rad: FloatArray, across: FloatArray, along: FloatArray) -> FloatArray:
    """Undo the Hankel function's 1/sqrt(r), for pixels given in units of the antenna's distance.

    Exact for a single look, and to second order for a full circle.
    """
    sine, cosine = float(np.sin(angles_rad).mean()), float(np.cos(angles_rad).mean())
    bend = 1 - 5 / 4 * (1 - sine**2 - cosine**2)
    rows, columns = across * (bend * across - 2 * sine), along * (bend * along + 2 * cosine)
    return np.sqrt(np.sqrt(np.abs(np.add.outer(rows, 1 + columns))))
