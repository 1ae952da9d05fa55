from dataclasses import replace

import numpy as np
import pytest
from scipy import fft

from processing._translation import Aperture
from processing._translation._radon_fourier import RadonFourier, likeliest_lines

from ..translating import SMALL_C_BAND, X_BAND, noise_alone, point, scene

ALL = slice(None)
STILL = np.zeros(4)


@pytest.mark.parametrize("order", range(4))
def test_the_true_path_scores_more_than_one_that_is_just_resolved_from_it(order):
    path = np.array([13.0, 5, -10, 30])
    moving = scene(target=point, radar=SMALL_C_BAND, path=path, snr_db=-15)
    transform = RadonFourier.of(Aperture.of(moving.history), -SMALL_C_BAND.times_s.mean())
    change = 2 * transform.modes(ALL)[order]
    true, *others = (transform.line_scores(path + k * change, ALL).max() for k in (0, -1, 1))
    assert true > max(others)


def test_three_spikes_of_any_strength_add_less_to_a_line_than_noise_can():
    quiet = noise_alone(X_BAND)
    spikes = np.zeros(quiet.samples.shape)
    spikes[[10, 50, 90], 0] = 30
    aperture = Aperture.of(quiet)
    spiky = replace(aperture, samples=aperture.samples + fft.fft(spikes, norm="ortho"))
    before, after = (RadonFourier.of(a, 0).walk_power(STILL[None], ALL) for a in (aperture, spiky))
    assert after[0, 0] - before[0, 0] < 3  # standard deviations


def test_pixels_too_faint_to_detect_one_by_one_still_count():
    """A defocused scatterer has twice the power of the noise in each pixel that it covers."""
    aperture = Aperture.of(noise_alone(X_BAND))
    transform = RadonFourier.of(aperture, 0)
    spread = np.exp(1j * np.pi * 16 * np.linspace(-0.5, 0.5, 128) ** 2)
    profiles = np.zeros_like(transform.profiles)
    profiles[:, 0] = spread * np.sqrt(2 * 16 / 128)
    assert replace(transform, profiles=profiles).line_scores(STILL, ALL)[0] > 0


def test_the_shoulders_of_a_bright_line_do_not_displace_a_fainter_one():
    scores = np.array([0, 8, 9, 7, 1, 0, 3, 1.0])
    assert sorted(likeliest_lines(scores, 2)) == [2, 6]
