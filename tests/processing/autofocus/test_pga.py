import numpy as np
from scipy import fft

from processing import PhaseHistory, autofocus

from ..translating import (
    X_BAND,
    noise,
    residual_rad,
)


def test_pga_recovers_a_phase_that_is_random_from_pulse_to_pulse():
    rng = np.random.default_rng(0)
    image = 0.02 * noise(rng, (128, 128))
    image[rng.integers(-20, 20, 60), rng.integers(0, 128, 60)] += noise(rng, 60) * 3
    error = np.exp(2j * np.pi * rng.random(128))
    samples = fft.ifft2(image) * error[:, None]
    history = PhaseHistory(samples, X_BAND.frequencies_hz, X_BAND.times_s)

    left = np.vecdot(samples, autofocus.pga(history).history.samples) * error
    assert residual_rad(left) < 0.1
