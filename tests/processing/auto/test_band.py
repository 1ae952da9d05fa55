"""Where the band of range profiles lies, against how they were made.

`python -m tests.processing.auto.test_band` prints the rates that docs/importing.md gives.
"""

import itertools

import numpy as np
import pytest
from scipy import fft, io

from processing import choose_band

from ..profiles import SPECTRA, TARGETS, blocks_of, noise, profiles, random_spectra


def found(spectra, baseband):
    return choose_band(blocks_of(profiles(spectra, baseband)))[0]


def trials(target, spectra, snr_db, repeats):
    """How many are right, undecided and wrong, still and moving, in both forms."""
    rng, counts = np.random.default_rng(100 + snr_db), [0, 0, 0]
    forms = (False, True)
    for spectrum, moving, baseband, _ in itertools.product(spectra, forms, forms, range(repeats)):
        answer = found(random_spectra(rng, target, spectrum, snr_db, moving), baseband)
        counts[1 if answer is None else 0 if answer == baseband else 2] += 1
    return counts


@pytest.mark.parametrize("target", TARGETS)
def test_the_band_of_a_clear_echo_is_found(target):
    _, undecided, wrong = trials(target, SPECTRA, 10, 4)
    assert undecided <= 2 and not wrong


@pytest.mark.parametrize(("spectrum", "least"), [("flat", 12), ("hamming", 20)])
def test_a_faint_echo_is_found_or_left_undecided(spectrum, least):
    right, _, wrong = trials("medium", [spectrum], -6, 5)
    assert right >= least and not wrong


@pytest.mark.parametrize("baseband", [False, True])
@pytest.mark.parametrize("pulses", [64, 256])
def test_a_target_that_crosses_the_whole_window_is_read_right(baseband, pulses):
    rng, cells = np.random.default_rng(pulses), np.arange(128) - 64
    for points in (1, 1, 1, 6, 6, 6):
        at = rng.uniform(-10, 10, points) + np.linspace(-100, 100, pulses)[:, None]
        echoes = noise(rng, points) * np.exp(-2j * np.pi * rng.uniform(15, 70) * at)
        off = cells - at[..., None]
        responses = np.sinc(off) * np.exp(1j * np.pi * off * (not baseband))
        rows = (echoes[..., None] * responses).sum(axis=1) + 0.01 * noise(rng, (pulses, 128))
        assert choose_band(blocks_of(rows))[0] is baseband


def test_noise_seldom_decides():
    rng = np.random.default_rng(0)
    answers = [choose_band(blocks_of(noise(rng, (64, 48)))) for _ in range(100)]
    assert answers.count((None, True)) >= 94


@pytest.mark.parametrize("count", [63, 64])
@pytest.mark.parametrize("pulses", [1, 16])
@pytest.mark.parametrize("baseband", [False, True])
def test_two_steady_points_between_cells_decide(count, pulses, baseband):
    points = np.exp(-2j * np.pi * np.outer([-11.5, 8.4], np.arange(count) / count)).sum(axis=0)
    assert found(np.tile(points, (pulses, 1)), baseband) is baseband


@pytest.mark.parametrize("sigma", [0, 1e-3])
def test_points_on_whole_cells_read_the_same_either_way(sigma):
    rows = sigma * noise(np.random.default_rng(0), (32, 64))
    rows[:, 20] += 1
    assert choose_band(blocks_of(rows)) == (None, False)


def test_an_offset_in_the_profiles_is_no_band_centred_on_zero():
    rows = profiles(random_spectra(np.random.default_rng(1), "medium", "flat", 20, False), False)
    assert choose_band(blocks_of(rows + 0.3 * rows.std()))[0] is False


def test_silence_does_not_decide_and_no_blocks_are_refused():
    assert choose_band(blocks_of(np.zeros((4, 2)))) == (None, True)
    with pytest.raises(ValueError, match="one or more blocks"):
        choose_band([])


@pytest.mark.parametrize("baseband", [False, True])
@pytest.mark.parametrize("snr_db", [60, -10])
def test_the_measured_yak42_in_both_forms(measured, baseband, snr_db):
    spectra = fft.fft(fft.ifftshift(io.loadmat(measured / "yak42" / "Yak42.mat")["y"].T, 1))
    added = noise(np.random.default_rng(0), spectra.shape) * spectra.std() * 10 ** (-snr_db / 20)
    assert found(spectra + added, baseband) is baseband


if __name__ == "__main__":
    print("Right, undecided and wrong, at 10, 0, -6 and -12 dB")
    for target, spectra in itertools.product(TARGETS, (SPECTRA[:1], SPECTRA[1:])):
        counts = [
            trials(target, spectra, snr_db, 15 // len(spectra)) for snr_db in (10, 0, -6, -12)
        ]
        print(target, ", ".join(spectra), *counts)
