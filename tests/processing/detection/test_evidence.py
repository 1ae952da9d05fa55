from dataclasses import replace

import numpy as np
import pytest
from scipy import fft

from processing._detection import NOISE_EVIDENCE_NATS, evidence_nats
from processing._translation import Aperture, Bounds, joint_search

from ..translating import SMALL, X_BAND, noise_alone


def with_points(history, count, level_db, rng):
    """With scatterers whose peaks stand so far above the noise of the image."""
    image = np.zeros(history.samples.shape)
    image.flat[rng.choice(image.size, count, replace=False)] = 10 ** (level_db / 20)
    return replace(history, samples=history.samples + fft.ifft2(image, norm="ortho"))


def test_noise_gives_no_evidence_on_average_and_little_by_chance():
    nats = [evidence_nats(noise_alone(SMALL, seed)) for seed in range(400)]
    assert np.mean(nats) < 0
    assert np.std(nats) < NOISE_EVIDENCE_NATS / 8


def test_a_search_makes_no_target_of_noise():
    """Of six seeds, this is the one that it makes most of."""
    aperture = Aperture.of(noise_alone(SMALL))
    sharpened = aperture.motion(joint_search(aperture, Bounds())).history
    assert evidence_nats(sharpened) < NOISE_EVIDENCE_NATS


def test_scatterers_too_faint_to_detect_one_by_one_are_a_target_together():
    """Noise alone peaks at 10 dB in so many cells."""
    rng = np.random.default_rng(0)
    histories = [with_points(noise_alone(X_BAND, seed), 64, 9, rng) for seed in range(10)]
    assert np.mean([evidence_nats(history) for history in histories]) > NOISE_EVIDENCE_NATS


@pytest.mark.parametrize("cells", [13, 32])
def test_a_receiver_with_6_db_more_noise_in_a_part_of_its_window_shows_no_target(cells):
    history = noise_alone(X_BAND)
    profiles = fft.ifft(history.samples)
    profiles[:, 40 : 40 + cells] *= 2
    assert evidence_nats(replace(history, samples=fft.fft(profiles))) < NOISE_EVIDENCE_NATS
