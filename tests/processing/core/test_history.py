import numpy as np
import pytest

from processing import PhaseHistory, shift_in_range

C = 299_792_458.0

F, T = 10e9 + 2e6 * np.arange(64), np.arange(8) / 100


def test_a_shift_gives_the_echo_of_a_farther_point():
    ranges = 12_345.678 + np.arange(8)
    moved = shift_in_range(PhaseHistory(np.ones((8, 64)), F, T), ranges)
    assert moved.samples.dtype == np.complex64
    assert np.allclose(moved.samples, np.exp(-4j * np.pi * np.outer(ranges, F) / C), atol=1e-5)


def test_frequencies_rounded_to_float32_count_as_even():
    history = PhaseHistory(np.ones((8, 64)), (F + 123).astype(np.float32), T)
    assert history.range_cell_m == pytest.approx(C / 2 / 128e6, rel=1e-4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"samples": np.empty((0, 64))}, "empty"),
        ({"samples": np.ones(64)}, r"\[pulse, frequency\]"),
        ({"samples": np.where(np.eye(8, 64, 5), np.nan, 1)}, "NaN .* pulse 0, frequency 5"),
        ({"frequencies_hz": F[::-1]}, "must rise"),
        ({"frequencies_hz": F - F[32]}, "absolute"),
        ({"frequencies_hz": F + 1e5 * (np.arange(64) == 9)}, "evenly"),
        ({"times_s": T[:7]}, r"shape \(8,\)"),
        ({"angles_rad": T * np.nan}, "finite"),
    ],
)
def test_bad_input_is_named(change, message):
    good = {"samples": np.ones((8, 64)), "frequencies_hz": F, "times_s": T}
    with pytest.raises(ValueError, match=message):
        PhaseHistory(**good | change)


def test_frequencies_from_a_table_in_kilohertz_count_as_even():
    frequencies_hz = np.linspace(1e9, 1.05e9, 64)
    history = PhaseHistory(np.ones((8, 64)), np.round(frequencies_hz, -3), T)
    assert history.frequency_step_hz == pytest.approx(0.05e9 / 63, rel=1e-4)


def test_frequencies_that_would_cost_5_mrad_at_the_edge_of_the_window_are_uneven():
    error_hz = 0.005 / np.pi * 2e6 * (np.arange(64) == 30)
    with pytest.raises(ValueError, match="evenly"):
        PhaseHistory(np.ones((8, 64)), F - 9e9 + error_hz, T)
