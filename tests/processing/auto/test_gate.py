import numpy as np
import pytest

from processing import AutoOptions, image_target

from ..grid import peak_ranges_m
from ..rotating import observe, radar

LONG = radar(bandwidth_hz=150e6, cells=512, pulses=256, reference_range_m=2000.0)


def travelling(ranges_m, amplitudes, history=LONG):
    return observe(history, lambda at_m, t: 2000 + at_m + 9 * t + 2 * t**2, ranges_m, amplitudes, 0)


def test_a_long_window_is_cut_to_the_target():
    result = image_target(travelling([100, 110], np.ones(2)))
    assert np.ptp(result.image.range_m) < 100
    assert peak_ranges_m(result.image) == pytest.approx([100, 110], abs=0.5)


@pytest.mark.parametrize("step_interval_s", [0, 5e-6])
def test_a_part_that_only_focusing_brings_out_of_the_noise_is_kept(step_interval_s):
    history = radar(
        bandwidth_hz=150e6,
        cells=512,
        pulses=256,
        step_interval_s=step_interval_s,
        reference_range_m=2000.0,
    )
    history = travelling([-60, 100, 110], np.array([0.03, 1, 1]), history)
    result = image_target(history)
    assert peak_ranges_m(result.image, 33)[0] == pytest.approx(-60, abs=0.5)
    assert peak_ranges_m(result.image) == pytest.approx([100, 110], abs=0.5)
    assert "only in a first image" in result.selection.reasons["gate"]


def test_no_gate_reaches_round_an_edge():
    result = image_target(travelling([-230, -100, 235], np.array([1, 0.12, 0.05])))
    assert peak_ranges_m(result.image, 30) == pytest.approx([-230, -100, 235], abs=0.5)


def test_all_ranges_are_kept_where_that_is_stated():
    result = image_target(travelling([100], 1.0), AutoOptions(keep_ranges=True))
    assert np.ptp(result.image.range_m) > 510
