import numpy as np
import pytest

from processing._constants import FALSE_ALARM_RATE
from processing._numerics import detection_threshold, noise_floor, profile_noise_floor


def test_a_few_bright_pixels_do_not_raise_the_floor():
    power = np.random.default_rng(0).exponential(3, (200, 200))
    power[::20, ::10] = 1e4
    assert noise_floor(power) == pytest.approx(3, rel=0.03)


def test_a_target_may_fill_two_thirds_of_a_profile():
    power = np.random.default_rng(0).gamma(64, 1 / 64, 300)
    power[:200] += 100
    assert profile_noise_floor(power, 64) == pytest.approx(1, rel=0.25)


@pytest.mark.parametrize("looks", [1, 16])
def test_noise_passes_the_threshold_at_the_false_alarm_rate(looks):
    power = np.random.default_rng(0).gamma(looks, 1 / looks, (20_000, 20))
    alarms = (power > detection_threshold(20, looks)).any(axis=1)
    assert alarms.mean() == pytest.approx(FALSE_ALARM_RATE, rel=0.2)
