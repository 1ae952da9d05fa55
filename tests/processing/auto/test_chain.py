from dataclasses import replace
from typing import get_args

import numpy as np
import pytest

from processing import Former, focus

from ..rotating import UNTOUCHED, observe, radar, scatter, turning

FORMERS = get_args(Former)


@pytest.fixture(scope="module")
def target():
    points, history = scatter(16, 9, 1), radar(bandwidth_hz=1e9)
    return observe(history, turning(lambda t: 0.18 * t, 4001.0), points, snr_db=5), points


@pytest.mark.parametrize("former", FORMERS)
@pytest.mark.parametrize("pulses", [1, 2, 5, 17])
def test_few_pulses_give_an_image_in_doppler(target, former, pulses):
    result = focus(target[0].select(slice(96, 96 + pulses)), former=former, **UNTOUCHED)
    assert 0.5 < abs(result.image.pixels).max() < 5
    assert result.image.cross_range_m is None


@pytest.mark.parametrize("former", ["auto", "modified-fourier", "rspwvd"])
@pytest.mark.parametrize("unit", [1e-22, 1e22])
def test_the_unit_of_the_samples_does_not_matter(target, former, unit):
    history = target[0].select(slice(32, 160))
    usual, scaled = (
        focus(replace(history, samples=history.samples * k), former=former, **UNTOUCHED).after
        for k in (1, unit)
    )
    assert scaled.entropy == pytest.approx(usual.entropy, abs=0.02)
    assert scaled.peak_db - usual.peak_db == pytest.approx(20 * np.log10(unit), abs=0.1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"former": "omega-k"}, "former must be one of auto, range-doppler.*'omega-k'"),
        ({"window": "kaiser"}, "window must be one of none.*'kaiser'"),
        ({"oversample": 0.5}, "at least 1, not 0.5"),
        ({"oversample": float("nan")}, "at least 1, not nan"),
        ({"oversample": 1000}, "use at most 85"),
    ],
)
def test_bad_options_are_named(target, options, words):
    with pytest.raises(ValueError, match=words):
        focus(target[0], **options)
