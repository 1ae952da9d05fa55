import numpy as np
import pytest

from processing._translation import Aperture, doppler_bins, to_pulses, to_spectrum

from ..translating import SMALL, noise, scene


def test_the_transforms_are_adjoint_across_a_gap():
    aperture = Aperture.of(scene(radar=SMALL).without(slice(20, 30)).history)
    rng, bins = np.random.default_rng(0), doppler_bins(aperture)
    rows, spectrum = noise(rng, (aperture.pulses, 3)), noise(rng, (bins, 3))
    forward = np.vdot(spectrum, to_spectrum(aperture, rows, bins))
    assert np.vdot(to_pulses(aperture, spectrum), rows) == pytest.approx(forward, rel=1e-4)
