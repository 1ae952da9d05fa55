import numpy as np
import pytest
from scipy import fft

from processing._detection import without_rotors

from ..unsteady import PROPELLERS, aircraft, with_rotors


def relative_profile(samples):
    levels = np.mean(np.abs(fft.ifft(samples * np.hanning(samples.shape[1]))) ** 2, axis=0)
    return levels / np.median(levels)


@pytest.mark.parametrize("scale", [1e-25, 1, 1e25])
def test_the_cells_of_propellers_are_turned_down_and_the_rest_are_kept(scale):
    body = aircraft(1, path=(0,))
    history = with_rotors(body, 6, **PROPELLERS).history
    ranges_m = fft.fftfreq(history.samples.shape[1]) * history.range_window_m
    apart_m = np.abs(ranges_m[:, None] - PROPELLERS["hubs_m"]).min(axis=1)
    kept = relative_profile(without_rotors(history.samples * np.float32(scale)))
    alone = relative_profile(body.history.samples)
    assert kept[apart_m < 0.5].max() < 3
    bright = (apart_m > 2.5) & (alone > 10)
    np.testing.assert_allclose(kept[bright], alone[bright], rtol=0.3)


def test_a_random_phase_neither_hides_a_rotor_nor_makes_one():
    body = aircraft(2, path=(0,))
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random((body.history.pulses, 1)))
    assert without_rotors(body.history.samples * phases) is None
    assert without_rotors(with_rotors(body, 0, **PROPELLERS).history.samples * phases) is not None


def test_a_rotor_too_weak_to_matter_is_left_in():
    weak = with_rotors(aircraft(3, path=(0,), snr_db=30), -15, **PROPELLERS)
    assert without_rotors(weak.history.samples) is None
