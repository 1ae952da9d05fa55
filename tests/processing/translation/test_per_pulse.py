import numpy as np

from processing._translation import PHASE, RANGE, Aperture, Sharpness, negentropy
from processing._translation._per_pulse import realign_outliers

from ..translating import scene, trawler


def test_pulses_on_a_sidelobe_are_moved_back_and_no_others():
    aperture = Aperture.of(scene(target=trawler, path=(0,), snr_db=3).history)
    sharpness, strayed = Sharpness(aperture, negentropy()), aperture.still()
    assert realign_outliers(sharpness, strayed) is None
    strayed[[9, 70, 71], RANGE] = np.array([1.5, -1.5, -4]) * aperture.cell_m
    strayed[[9, 70, 71], PHASE] = 0.4
    track = realign_outliers(sharpness, strayed)
    assert abs(track[:, RANGE]).max() < 0.2 * aperture.cell_m
    assert np.cos(2 * np.pi * track[:, PHASE]).min() > 0.9
