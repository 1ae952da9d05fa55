import numpy as np
import pytest

from processing import entropy, formers
from processing._rotation import Rotation

from .. import as_printed
from ..rotating import observe, radar, turning


@pytest.fixture(scope="module")
def chirping():
    """Doppler rises by 190 Hz a second."""
    history = radar(bandwidth_hz=20e6, cells=8)
    return observe(history, lambda _, t: 4000 - 95 * history.wavelength_m / 2 * t**2, [None])


@pytest.mark.parametrize("former", [formers.stft, formers.spwvd, formers.rspwvd])
@pytest.mark.parametrize("after_s", [-0.12, 0.1])
def test_time_frequency_images_show_the_doppler_of_their_instant(chirping, former, after_s):
    image = former(chirping, time_s=chirping.times_s[96] + after_s).image
    assert image.doppler_hz[abs(image.pixels).max(axis=1).argmax()] == pytest.approx(
        190 * after_s, abs=2.5
    )


def test_reassignment_sharpens_a_chirp(chirping):
    smoothed, reassigned = formers.spwvd(chirping).image, formers.rspwvd(chirping).image
    assert entropy(reassigned.pixels) < entropy(smoothed.pixels) - 0.7


def test_slight_smoothing_leaves_no_ghost_half_a_prf_away(chirping):
    image = formers.spwvd(chirping, smoothing_length=0.005).image
    levels = abs(image.pixels).max(axis=1)
    assert levels[abs(image.doppler_hz) > 100].max() < 0.1 * levels.max()


def test_spwvd_is_the_double_sum():
    history = observe(
        radar(cells=8, pulses=96), turning(lambda t: 0.1 * t + 0.2 * t**2), [(-2, 0), (3, 0)]
    )
    image = formers.spwvd(history, window="none", lag_length=0.8, smoothing_length=0.2).image
    sigma = 96 / 5 * 2**0.5
    printed = as_printed.spwvd(
        history.samples.mean(axis=1), 48, image.doppler_hz / 300, 0.8 * sigma, 0.2 * sigma
    )
    ours = abs(image.pixels[:, abs(image.range_m - 4000).argmin()]) ** 2
    assert ours / ours.max() == pytest.approx(np.maximum(printed, 0) / printed.max(), abs=3e-3)


@pytest.mark.parametrize(
    ("former", "options", "words"),
    [
        (formers.stft, {"time_s": 0.1}, "within the dwell, 100 s"),
        (formers.stft, {"length": 0}, "length is a share"),
        (formers.spwvd, {"smoothing_length": 0.9}, "at most half"),
        (formers.polar, {"rotation": Rotation(np.zeros(3), 0.1)}, "describes 3 pulses"),
    ],
)
def test_bad_options_are_named(chirping, former, options, words):
    with pytest.raises(ValueError, match=words):
        former(chirping, **options)
