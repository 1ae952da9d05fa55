from dataclasses import replace

import numpy as np
import pytest

from processing.calibration import (
    point_response,
)

from .echoes import pulses, waves


def test_the_figures_of_a_sinc():
    point = pulses(waves([21.234], [2]))
    found = point_response(point, "none")
    assert found.range_m == pytest.approx(21.234, abs=1e-3)
    assert found.peak_db == pytest.approx(6.02, abs=0.01)
    assert found.width_m == pytest.approx(0.886 * point.range_cell_m, rel=2e-3)
    assert found.peak_sidelobe_db == pytest.approx(-13.26, abs=0.03)
    assert found.integrated_sidelobe_db == pytest.approx(-9.68, abs=0.03)
    assert np.isnan([found.snr_db, found.phase_jitter_deg]).all()


def test_noise_and_jitter_are_told_apart():
    steady = pulses(waves([21], [1]), 400, noise=0.1)
    jitter = np.exp(1j * np.radians(np.random.default_rng(3).normal(0, 4, (400, 1))))
    found = point_response(replace(steady, samples=steady.samples * jitter), "hann")
    assert found.snr_db == pytest.approx(20 + 10 * np.log10(400 * 250 / 1.5), abs=0.3)
    assert found.phase_jitter_deg == pytest.approx(4, abs=0.4)
