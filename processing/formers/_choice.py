"""Choosing a former from the data."""

from dataclasses import replace

import numpy as np

from .._history import PhaseHistory
from .._quality import contrast, entropy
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
    best = "range-doppler", "no model of the turn sharpens the image", plain
    if _contrast(turned.image) > _contrast(plain.image) + _WORTH_FITTING:
        best = "polar", "following the turn sharpens the image", turned
    # Contrast is content with a few sharp points; entropy asks that all be sharp.
    instant = replace(stft(history, window=window, oversample=oversample), notes=rotation.notes)
    if _entropy(instant.image) < _entropy(best[2].image) - _WORTH_FITTING:
        return "stft", "no rigid turn fits the whole dwell, and its middle is sharper", instant
    return best


def _contrast(image: Image) -> float:
    """In nats, and the same on any grid."""
    return float(np.log((1 + contrast(image.pixels) ** 2) / image.pixels.size / _pixel(image)))


def _entropy(image: Image) -> float:
    """In nats, and the same on any grid."""
    return entropy(image.pixels) + float(np.log(_pixel(image)))


def _pixel(image: Image) -> float:
    return float(np.diff(image.doppler_hz[:2])[0] * np.diff(image.range_m[:2])[0])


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
