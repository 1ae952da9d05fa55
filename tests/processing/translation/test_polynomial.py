import pytest

from processing import compensate

from ..translating import X_BAND, C, point, scene


def test_the_speed_includes_the_doppler_that_was_taken_out():
    """Without alignment only the aliased part of it can be known."""
    wavelength_m = C / X_BAND.carrier_hz
    moving = scene(target=point, path=(-30 * wavelength_m / 2,))
    motion = compensate(moving.history, align="none", autofocus="phase-entropy")
    assert -2 * motion.estimates["radial_speed_m_s"] / wavelength_m == pytest.approx(30, abs=0.4)
