from itertools import product

import numpy as np
from scipy import fft

from processing._translation._following import Viterbi, log_likelihood, power_spectra

from ..translating import noise


def test_the_likelihood_is_that_of_gaussian_cells_at_the_best_phase():
    rng, cells = np.random.default_rng(0), 12
    row, mean, variance = noise(rng, cells), noise(rng, cells), rng.uniform(1, 4, cells)
    phases, direct = np.exp(2j * np.pi * np.arange(720) / 720)[:, None], []
    for shift in range(4 * cells):
        profile = fft.ifft(row * np.exp(2j * np.pi * np.arange(cells) * shift / (4 * cells)))
        errors = profile * cells**0.5 * phases - mean
        direct.append(-np.sum(np.abs(errors) ** 2 / variance, axis=1).min())
    nats = log_likelihood(row, power_spectra(row), mean, variance)
    np.testing.assert_allclose(nats - nats[0], np.array(direct) - direct[0], atol=1e-3)


def test_viterbi_finds_the_best_of_all_runs():
    nats = np.random.default_rng(1).normal(0, 2, (6, 5))
    viterbi = Viterbi(5, jump_nats=2.0, drift_nats=0.7)
    for row in nats:
        viterbi.add(row)

    def score(run):
        costs = np.array([0, 0.7, 2, 2, 0.7])[np.diff(run) % 5]
        return nats[np.arange(6), run].sum() - costs.sum()

    assert tuple(viterbi.shifts()) == max(product(range(5), repeat=6), key=score)
