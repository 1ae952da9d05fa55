import numpy as np
import pytest
from scipy import optimize

from processing._numerics import minimise


def rosenbrock(at):
    return optimize.rosen(at), optimize.rosen_der(at)


def test_it_follows_rosenbrock_s_valley_to_the_end():
    assert minimise(rosenbrock, np.array([-1.2, 1]), 1e-12)[0] == pytest.approx([1, 1], abs=1e-3)


def test_it_finds_a_minimum_ten_first_steps_away_on_an_even_slope():
    def vee(at):
        return float(np.logaddexp(at, -at).sum()), np.tanh(at)

    assert minimise(vee, np.array([10.0]), 1e-9)[0] == pytest.approx([0], abs=1e-3)


def test_one_short_step_does_not_end_the_search():
    """The third iteration gains 0.008, on the floor of the valley, and the fourth far more."""
    assert minimise(rosenbrock, np.array([-1.2, 1]), 0.01)[1] < 0.01


def test_the_first_unknown_stays_within_its_bounds():
    best, _ = minimise(rosenbrock, np.zeros(2), 1e-12, first_bounds=np.array([-1, 0.5]))
    assert best == pytest.approx([0.5, 0.25], abs=1e-3)
