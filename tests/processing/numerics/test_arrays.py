import numpy as np
import pytest

from processing._numerics import phasor, power, relative_power, unit_power


def test_a_phase_of_millions_of_turns_survives():
    assert phasor(np.array([5e6 + 0.25])) == pytest.approx([1j], abs=1e-6)


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_no_unit_overflows(scale):
    samples = np.array([3, 4j], np.complex64) * np.float32(scale)
    assert power(unit_power(samples)).mean() == pytest.approx(1)
    assert relative_power(samples) == pytest.approx([9 / 16, 1])
