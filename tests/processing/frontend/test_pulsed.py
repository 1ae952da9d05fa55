import numpy as np
import pytest

from processing.frontend import Sampled, Sweep, compress_pulses

from .signals import AMPLITUDE, C, assert_point, sample_times, sent_turns


def test_pulse_compression_honours_each_trigger_offset():
    sweep, range_m, if_hz = Sweep(9.66e9, 500e6, 20e-6), 3391.37, 312.5e6
    delay_s, t = sample_times(2 * 3330 / C, 1.25e9, 26000)
    late = t - 2 * range_m / C
    turns = sent_turns(sweep, late) - (sweep.carrier_hz - if_hz) * t
    echo = (AMPLITUDE * np.exp(2j * np.pi * turns)).real * ((late >= 0) & (late < 20e-6))
    sampled = Sampled(echo.astype(np.float32), 1.25e9, np.arange(4) / 800, delay_s)
    history = compress_pulses(sampled, sweep, intermediate_hz=if_hz, near_m=3330, far_m=3430)
    assert_point(history, range_m, 0.03)
    with pytest.raises(ValueError, match="whose echoes were sampled"):
        compress_pulses(sampled, sweep, intermediate_hz=if_hz, near_m=3330, far_m=3600)
