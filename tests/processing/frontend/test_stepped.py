import numpy as np
import pytest

from processing.frontend import Sampled, Sweep, average_steps

from .signals import AMPLITUDE, C, assert_point, sample_times


def test_steps_are_averaged_only_once_their_echo_has_arrived():
    range_m, frequencies = 2017.3, 9.26e9 + 1.5e6 * np.arange(128)
    delay_s, t = sample_times(0, 1e6, 6390)
    mixed = AMPLITUDE.conjugate() * np.exp(
        4j * np.pi * frequencies[(t // 50e-6).astype(int)] * range_m / C
    )
    mixed[t % 50e-6 < 2 * range_m / C] = 50
    sampled = Sampled(mixed, 1e6, np.arange(4) * 6.4e-3, delay_s)
    sweep = Sweep(frequencies[64], 192e6, 6.4e-3)
    history = average_steps(sampled, sweep, steps=128, near_m=1955, far_m=2045)
    assert np.allclose(history.frequencies_hz, frequencies, rtol=1e-12)
    assert history.step_interval_s == pytest.approx(50e-6)
    assert_point(history, range_m, 1e-4)


@pytest.mark.parametrize("far_m", [1955, np.nan])
def test_a_gate_that_ends_before_it_starts_is_refused(far_m):
    sampled = Sampled(np.ones((4, 6400), complex), 1e6, np.arange(4) * 6.4e-3, np.zeros(4))
    with pytest.raises(ValueError, match=f"end beyond its start, not 2045 to {far_m} m"):
        average_steps(sampled, Sweep(9.4e9, 192e6, 6.4e-3), steps=128, near_m=2045, far_m=far_m)
