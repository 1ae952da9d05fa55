import numpy as np

from processing._core import Axis, to_doppler


def test_a_transform_over_uneven_times_is_the_plain_sum_to_75_db():
    times_s, axis = np.sort(np.random.default_rng(0).uniform(-0.5, 0.5, 100)), Axis(128, 256, -128)
    tones = np.exp(2j * np.pi * np.outer(times_s, np.linspace(-60, 60, 9))).astype(np.complex64)
    exact = np.exp(-2j * np.pi * np.outer(axis.values, times_s)) @ tones
    assert abs(to_doppler(tones, times_s, axis) - exact).max() < 10 ** (-75 / 20) * abs(exact).max()
