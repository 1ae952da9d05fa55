import numpy as np
import pytest

from processing.calibration import (
    estimate_response,
    find_echo,
)

from .echoes import BAND_HZ, FLAWS, PLATE, flawed, pulses, waves


def test_a_response_is_found_from_a_plate():
    loaded = pulses(flawed(20, PLATE.amplitude_m(BAND_HZ)))
    echo = find_echo(pulses(0 * BAND_HZ), loaded)
    found = estimate_response(loaded, echo, PLATE, zero_beat_m=0)
    assert found.gain_db == pytest.approx(FLAWS.gain_db, abs=0.01)
    assert found.delay_s == pytest.approx(11e-9, abs=5e-12)
    assert found.sweep_error_hz == pytest.approx(FLAWS.sweep_error_hz, abs=3e4)


def test_the_gate_keeps_multipath_out_of_the_response():
    loaded = pulses(waves([20, 23], [1, 0.1]) * PLATE.amplitude_m(BAND_HZ))
    echo = find_echo(pulses(0 * BAND_HZ), loaded)
    assert np.ptp(estimate_response(loaded, echo, PLATE).gain_db) > 1.5
    assert np.ptp(estimate_response(loaded, echo, PLATE, gate_m=2).gain_db) < 0.05


def test_a_response_with_a_hole_is_refused():
    loaded = pulses(waves([20], [1]) * (np.abs(BAND_HZ - 10.2e9) > 6e7))
    with pytest.raises(ValueError, match=r"hole of \d+ dB at 10\.[12]"):
        estimate_response(loaded, find_echo(pulses(0 * BAND_HZ), loaded), PLATE)
