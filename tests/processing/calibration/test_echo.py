import numpy as np
import pytest

from processing.calibration import (
    find_echo,
)

from .echoes import BAND_HZ, ROOM, pulses, waves


@pytest.mark.parametrize(
    ("empty", "loaded", "cause"),
    [
        (ROOM, ROOM, "absent"),
        (ROOM, ROOM * 1.05 * np.exp(0.1j), "absent"),  # the radar has drifted
        (ROOM + waves([20], [1]), ROOM, "absent"),  # the two were swapped
        (ROOM, ROOM + waves([20], [0.01]), "too weak: 2. dB"),
        (ROOM, ROOM + waves([38.6], [1]), "runs off the end"),
    ],
)
@pytest.mark.parametrize("count", [1, 16])
def test_a_poor_reference_is_refused(empty, loaded, cause, count):
    noise = 0.006 * np.sqrt(count)
    with pytest.raises(ValueError, match=cause):
        find_echo(pulses(empty, count, noise, 1), pulses(loaded, count, noise, 2))


def test_silence_holds_no_reference():
    with pytest.raises(ValueError, match="absent"):
        find_echo(pulses(0 * BAND_HZ, 4), pulses(0 * BAND_HZ, 4))


@pytest.mark.parametrize(("near_m", "far_m"), [(50, 60), (25, 15), (20.01, 20.02), (np.nan, 30)])
def test_a_search_that_holds_no_recorded_range_is_refused(near_m, far_m):
    with pytest.raises(ValueError, match=r"no range to search from .* run from 1\.26\d+ to 38\."):
        find_echo(pulses(ROOM), pulses(ROOM + waves([20], [1])), near_m, far_m)
