from typing import get_args

import numpy as np
import pytest
from scipy import signal

from processing import Window, range_profiles
from processing._numerics import taper

from ..rotating import observe, radar


def one_point(range_m, speed_m_s, amplitude=1.0, **options):
    return observe(radar(**options), lambda _, t: range_m + speed_m_s * t, [None], amplitude)


@pytest.mark.parametrize("window", get_args(Window))
def test_windows_keep_the_peak_and_have_the_sidelobes_of_scipys(window):
    profiles, range_m = range_profiles(
        one_point(4000, 0, 3.0, pulses=1), window=window, oversample=16
    )
    name = {"none": "boxcar", "taylor": ("taylor", 5, 35)}.get(window, window.replace("-", ""))
    theirs = abs(np.fft.fft(signal.get_window(name, 960), 16 * 960))

    def sidelobe_db(values):
        return 20 * np.log10(values[signal.argrelmax(values[: 16 * 40])].max() / values[0])

    ours = abs(profiles[0, range_m >= 4000])
    assert ours[0] == pytest.approx(3, rel=1e-4)
    assert sidelobe_db(ours) == pytest.approx(sidelobe_db(theirs), abs=0.5)


@pytest.mark.parametrize("window", get_args(Window)[1:])
def test_the_weights_are_scipys(window):
    name = {"taylor": ("taylor", 5, 35)}.get(window, window.replace("-", ""))
    # Each of our samples lies at the middle of its stretch, as Taylor's do in scipy.
    theirs = signal.get_window(name, 63 if window == "taylor" else 127, fftbins=False)
    theirs = theirs if window == "taylor" else theirs[1::2]
    np.testing.assert_allclose(taper(window, np.arange(63.0)), theirs, atol=1e-5)
