import numpy as np
import pytest

from processing._numerics import robust_polynomial, unwrap_turns

TIMES_S = np.linspace(-1, 1, 128)


@pytest.mark.parametrize("wild", [slice(40, 50), slice(0, None, 5)], ids=["a run", "a fifth"])
def test_wild_values_do_not_move_the_fit(wild):
    truth = 3 * TIMES_S + TIMES_S**2
    for seed in range(5):
        values = truth + np.random.default_rng(seed).normal(0, 0.05, 128)
        values[wild] += 30
        assert np.abs(robust_polynomial(TIMES_S, values)(TIMES_S) - truth).max() < 0.05


def test_two_wild_values_in_a_row_do_not_slip_a_turn():
    truth = 0.05 * np.arange(40)
    turns = truth.copy()
    turns[20:22] += 0.35, 0.7
    unwrapped = unwrap_turns(turns % 1)
    np.testing.assert_allclose(np.delete(unwrapped - truth, [20, 21]), 0, atol=1e-9)


def test_steps_of_a_sixth_of_a_turn_are_followed():
    truth = np.arange(40) / 6
    np.testing.assert_allclose(unwrap_turns(truth % 1), truth, atol=1e-9)
