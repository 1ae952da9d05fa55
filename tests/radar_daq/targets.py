"""Images with chosen targets and cleaning, for the tests of what shows them."""

from dataclasses import replace

import numpy as np

from processing import Target

from .scenes import noise, target, times

TARGETS = (Target(1000.0, 6.0, 3.0), Target(1009.5, -2.5, -9.0), Target(990.0, 0.0, -17.0))
CLEANING = {
    "interference_share": 0.031,
    "estimated_share": 0.25,
    "clutter_notch_hz": 4.5,
    "sweep_error_rad": 0.8,
}


def troubled(made):
    """An `ImageFile` or a `FocusResult` with three targets. Uncleaned, it is 20 dB up and noisy."""
    pixels = (10 * made.image.pixels + noise(made.image.pixels.shape, 1)).astype("complex64")
    uncleaned = replace(made.image, pixels=pixels)
    estimates = {**made.estimates, **CLEANING}
    return replace(made, targets=TARGETS, uncleaned=uncleaned, estimates=estimates)


def two_movers():
    """At mid-dwell, one is at 985 m and leaves at 6 m/s. One 6 dB weaker comes in from 1012 m."""
    t = times(128) - np.mean(times(128))
    first = target(-15 + 6 * t + t**2, 0.06 * t, 128)
    return first + 0.5 * target(12 - 9 * t - 2 * t**2, -0.05 * t, 128)
