"""Echoes of points, as a radar with a known faulty response would give them."""

import numpy as np

from processing import PhaseHistory
from processing.calibration import (
    Reference,
    Response,
)

C = 299_792_458.0

BAND_HZ = 9.5e9 + 4e6 * np.arange(250)

PLATE = Reference("plate", 0.1, 20.0)

FLAWS = Response(
    BAND_HZ,
    gain_db=3 + np.sin(BAND_HZ / 25e6),
    phase_rad=0.2 * np.cos(BAND_HZ / 17e6),
    sweep_error_hz=3e6 * (1 - np.linspace(-1, 1, 250) ** 2),
    delay_s=11e-9,
)


def waves(ranges_m, amplitudes, frequencies_hz=BAND_HZ):
    """About a reference range of 20 m."""
    phases = np.outer(np.subtract(ranges_m, 20), frequencies_hz) * (-4j * np.pi / C)
    return np.asarray(amplitudes) @ np.exp(phases)


def flawed(ranges_m, amplitudes_m):
    """The formula in the documentation of `Response`."""
    ranges_m = np.atleast_1d(ranges_m)[:, None]
    turns = (BAND_HZ + FLAWS.sweep_error_hz) * (2 * ranges_m / C + FLAWS.delay_s) - BAND_HZ * 40 / C
    echoes = np.asarray(amplitudes_m) / ranges_m**2 * np.exp(-2j * np.pi * turns)
    return echoes.sum(axis=0) * 10 ** (FLAWS.gain_db / 20) * np.exp(1j * FLAWS.phase_rad)


def pulses(samples, count=1, noise=0.0, seed=0):
    noises = np.random.default_rng(seed).normal(size=(count, 2 * len(BAND_HZ))).view(complex)
    return PhaseHistory(samples + noise * noises / np.sqrt(2), BAND_HZ, np.arange(count), 20.0)


ROOM = waves([9, 17, 26], [1, 2, 1])


def unbalanced(range_m):
    """What a front end of frequency steps makes of I + jQ, and of I - jQ."""
    phase = 4 * np.pi * BAND_HZ * range_m / C
    mixed = np.cos(phase) + 1j * 10 ** (0.8 / 20) * np.sin(phase - 0.07)
    return mixed, pulses(mixed.conj()), pulses(mixed)
