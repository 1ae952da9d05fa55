"""Choosing a former from the data."""

from dataclasses import replace

import numpy as np

from .._history import PhaseHistory
from .._quality import contrast
from .._results import Image
from .._rotation import FEWEST_PULSES, Rotation
from .._windows import Window
from ._aperture import is_placed
from ._backprojection import backprojection
from ._grid import Formed
from ._polar import polar
from ._range_doppler import range_doppler
from ._time_frequency import stft

# Fitting a rotation sharpens any image a little; to count, it must gain so many nats.
_WORTH_FITTING = 0.03


def choose(
    history: PhaseHistory, rotation: Rotation, window: Window, oversample: float
) -> tuple[str, str, Formed]:
    """The former that suits the data: its name, the reason, and its result."""
    if rotation.has_scale:
        source = "the angles are known" if rotation.box is None else "the data give the rotation"
        if _curved(history, rotation):
            formed = backprojection(
                history, window=window, oversample=oversample, rotation=rotation
            )
            return "backprojection", f"{source}, and the wavefronts curve across the target", formed
        return (
            "polar",
            source,
            polar(history, window=window, oversample=oversample, rotation=rotation),
        )

    plain = range_doppler(history, window=window, oversample=oversample)
    plain = replace(plain, notes=rotation.notes)
    if history.pulses < FEWEST_PULSES:
        return "range-doppler", "there are too few pulses to show how the target turns", plain
    if rotation.box is None:
        return "range-doppler", "no echo stands out to show how the target turns", plain
    turned = polar(history, window=window, oversample=oversample, rotation=rotation)
    instant = replace(stft(history, window=window, oversample=oversample), notes=rotation.notes)
    choices = [
        ("range-doppler", "no model of the turn sharpens the image", plain),
        ("polar", "following the turn sharpens the image", turned),
        ("stft", "no rigid turn fits the whole dwell, and its middle is sharper", instant),
    ]
    scores = np.array([_concentration(formed.image) for _, _, formed in choices])
    scores[0] += _WORTH_FITTING
    return choices[scores.argmax()]


def _concentration(image: Image) -> float:
    """The log of one over the area that the energy takes, so that different grids compare."""
    area = np.prod([len(axis) * (axis[1] - axis[0]) for axis in (image.doppler_hz, image.range_m)])
    return float(np.log((1 + contrast(image.pixels) ** 2) / area))


def _curved(history: PhaseHistory, rotation: Rotation) -> bool:
    """Whether plane waves could misplace a scatterer by a quarter of a cell."""
    distance_m = history.reference_range_m if rotation.pivot_m is None else rotation.pivot_m
    if not is_placed(history, distance_m):
        return False
    if rotation.box is None:
        return True
    metres_per_hz = history.wavelength_m / (2 * rotation.rate_rad_s)
    size_m = max(rotation.box.range_m.width, rotation.box.doppler_hz.width * metres_per_hz)
    cell_m = min(history.range_cell_m, metres_per_hz / np.ptp(rotation.clock_s))
    return bool(size_m**2 / (8 * distance_m) > cell_m / 4)
