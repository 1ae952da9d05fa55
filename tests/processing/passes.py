"""An aircraft that flies past, and the truth about its pass."""

import numpy as np

from processing import flyby

from .rotating import radar, scatter, slow_time

SPEED_M_S, RANGE_M, PRF_HZ = 70.0, 1500.0, 320

POINTS = scatter(10, 12, 7)

RADAR = radar(bandwidth_hz=300e6, prf_hz=PRF_HZ, pulses=1100, reference_range_m=RANGE_M + 4)

TIMES_S = slow_time(RADAR)

TRUE_M = np.hypot(RANGE_M, SPEED_M_S * TIMES_S)


def true_doppler_hz(t):
    return -2 / RADAR.wavelength_m * SPEED_M_S**2 * t / np.hypot(RANGE_M, SPEED_M_S * t)


def swerve_m(t):
    return 0.06 * np.sin(3.5 * t)


def speed_of(range_m):
    return flyby.StraightPass.fit(TIMES_S, range_m).speed_m_s
