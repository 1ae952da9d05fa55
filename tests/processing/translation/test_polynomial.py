import numpy as np
import pytest
from numpy.polynomial import Polynomial

from processing import compensate
from processing._translation import Aperture, Fit, Sharpness, refine_polynomial

from ..translating import SMALL, X_BAND, C, Radar, calls, point, scene


def test_the_speed_includes_the_doppler_that_was_taken_out():
    """Without alignment only the aliased part of it can be known."""
    wavelength_m = C / X_BAND.carrier_hz
    moving = scene(target=point, path=(-30 * wavelength_m / 2,))
    motion = compensate(moving.history, align="none", autofocus="phase-entropy")
    assert -2 * motion.estimates["radial_speed_m_s"] / wavelength_m == pytest.approx(30, abs=0.4)


def refined(moving):
    """From the true speed and acceleration, and no higher term."""
    aperture = Aperture.of(moving.history)
    start = aperture.rigid(Polynomial([0, 6, 1.5]))
    return refine_polynomial(Sharpness.above_noise(aperture, start), Fit(start, 0.0, 2))


@pytest.mark.parametrize("snr_db", [-5, -15])
def test_noise_does_not_raise_the_order(snr_db):
    orders = [refined(scene(seed, radar=SMALL, snr_db=snr_db)).parameters for seed in range(10)]
    assert max(orders) == 2


def test_a_jerk_of_a_quarter_of_a_radian_mostly_raises_the_order_at_minus_5_db():
    scenes = [scene(seed, radar=SMALL, path=(6, 1.5, 0.9), snr_db=-5) for seed in range(10)]
    assert np.mean([refined(moving).parameters > 2 for moving in scenes]) >= 0.5


def test_a_large_image_is_refined_on_its_strongest_cells_alone(monkeypatch):
    images = calls(monkeypatch, Sharpness, "with_gradient")
    moving = scene(radar=Radar(pulses=1024, cells=384, prf_hz=1600.0, bandwidth_hz=2e9))
    aperture = Aperture.of(moving.history)
    start = aperture.rigid(Polynomial([0, 6, 1.53]))
    fit = refine_polynomial(Sharpness.above_noise(aperture, start), Fit(start, 0.0, 2))
    assert np.std(fit.track - aperture.rigid(Polynomial([0, 6, 1.5])), axis=0)[0] < 0.02
    assert all(sharpness.aperture.cells < aperture.cells / 4 for sharpness, _ in images)
