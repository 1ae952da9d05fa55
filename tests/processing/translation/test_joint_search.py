import pytest

from processing import compensate
from processing._translation import Aperture, Bounds, Sharpness, joint_search
from processing._translation._radon_fourier import RadonFourier

from ..translating import SMALL_C_BAND, calls, faint_jet, faint_yak42, noise_alone


def test_a_jet_at_minus_17_db():
    moving = faint_jet(0, -17)
    assert moving.excess(compensate(moving.history)) < 0.1


@pytest.mark.parametrize("snr_db", [0, -15])
def test_the_measured_yak42(measured, snr_db):
    moving = faint_yak42(measured, 0, snr_db)
    assert moving.excess(compensate(moving.history)) < 0.05


def test_a_clear_target_costs_about_a_sixth_of_what_noise_does(monkeypatch):
    """At -12 dB the quick search leaves no doubt, so the thorough one is not made."""
    scored = calls(monkeypatch, RadonFourier, "score")
    moving = faint_jet(0, -12, SMALL_C_BAND)
    aperture = Aperture.of(moving.history)
    assert moving.excess(aperture.motion(joint_search(aperture, Bounds()))) < 0.1
    clear = len(scored)
    scored.clear()
    refined = calls(monkeypatch, Sharpness, "maximise")
    joint_search(Aperture.of(noise_alone(SMALL_C_BAND)), Bounds())
    assert 4.5 * clear < len(scored) < 9 * clear
    assert len(refined) < 20
