import numpy as np
import pytest

from processing._translation import (
    PHASE,
    RANGE,
    Aperture,
    PulseTrack,
    Sharpness,
    _per_pulse,
    min_entropy_phase,
    negentropy,
)
from processing._translation._per_pulse import realign_outliers

from ..translating import SMALL, calls, jittering, scene, slope_ratio, trawler, with_bursts


def test_pulses_on_a_sidelobe_are_moved_back_and_no_others():
    aperture = Aperture.of(scene(target=trawler, path=(0,), snr_db=3).history)
    sharpness, strayed = Sharpness(aperture, negentropy()), aperture.still()
    assert realign_outliers(sharpness, strayed) is None
    strayed[[9, 70, 71], RANGE] = np.array([1.5, -1.5, -4]) * aperture.cell_m
    strayed[[9, 70, 71], PHASE] = 0.4
    track = realign_outliers(sharpness, strayed)
    assert abs(track[:, RANGE]).max() < 0.2 * aperture.cell_m
    assert np.cos(2 * np.pi * track[:, PHASE]).min() > 0.9


def test_the_gradient_of_the_entropy_by_each_pulse_s_phase(monkeypatch):
    searches = calls(monkeypatch, _per_pulse, "minimise")
    aperture = Aperture.of(jittering(radar=SMALL).history)
    min_entropy_phase(aperture, aperture.profiles(), 0.01)
    cost, start, *_ = searches[0]
    assert slope_ratio(cost, start, 0.02) == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("jitter_m", "vibrates"), [(0, False), (0.015, True)])
def test_vibration_of_a_thirtieth_of_a_cell_is_told_from_noise(seed, jitter_m, vibrates):
    moving = scene(seed, radar=SMALL, jitter_m=jitter_m, snr_db=20)
    assert PulseTrack.of(Aperture.of(moving.history)).vibrates == vibrates


def test_a_pulse_is_an_outlier_once_it_is_clear_of_the_main_lobe():
    def outlier_share(jitter_m):
        moving = scene(jitter_m=jitter_m)
        return PulseTrack.of(Aperture.of(moving.history)).outlier_share

    cell_m = scene().history.range_cell_m
    assert outlier_share(0.5 * cell_m) < 0.02
    assert outlier_share(1.5 * cell_m) > 0.2


def test_a_path_is_smooth_with_a_tenth_of_its_pulses_spoilt_and_not_with_a_quarter():
    moving = with_bursts(scene(), slice(5, None, 10))
    aperture = Aperture.of(moving.history)
    measured = PulseTrack.of(aperture)
    assert measured.is_smooth
    assert moving.error_m(aperture.motion(measured.track)).std() < 0.05
    assert not PulseTrack.of(Aperture.of(with_bursts(scene(), slice(2, None, 4)).history)).is_smooth
