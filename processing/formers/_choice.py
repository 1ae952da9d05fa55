"""Choosing a former from the data."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from .._history import PhaseHistory
from .._quality import Quality
from .._rotation import FEWEST_PULSES, Rotation, steady
from .._windows import Window
from ._aperture import is_placed, is_wide_scan
from ._backprojection import backprojection
from ._grid import Formed, Yardstick, scaled
from ._polar import polar
from ._range_doppler import range_doppler
from ._time_frequency import stft

# Fitting a rotation sharpens any image a little; to count, it must gain so many nats.
_WORTH_FITTING = 0.03
# Known angles are trusted unless the image is so many nats sharper without them.
_WRONG_ANGLES = 0.2


def choose(
    history: PhaseHistory, rotation: Rotation, window: Window, oversample: float
) -> tuple[str, str, Formed]:
    """The former that suits the data: its name, the reason, and its result."""
    if not rotation.has_scale:
        return _unscaled(history, rotation, window, oversample)
    known = history.angles_rad is not None and rotation.box is None
    name, former = "polar", polar
    reason = "the angles are known" if known else "the data give the rotation"
    if _curved(history, rotation):
        name, former = "backprojection", backprojection
        reason += ", and the wavefronts curve across the target"
    formed = former(history, window=window, oversample=oversample, rotation=rotation)
    if known and not is_wide_scan(history):
        plain = range_doppler(steady(history), window=window, oversample=oversample)
        without, turned = map(Yardstick.of(plain.image).quality, (plain.image, formed.image))
        if _contrast_nats(without) > _contrast_nats(turned) + _WRONG_ANGLES:
            plain = replace(plain, notes=("The angles blur the image; check their step and unit.",))
            reason = "it is sharper than the image from the known angles"
            return "range-doppler", reason, scaled(plain, rotation, history.wavelength_m)
    return name, reason, formed


def _unscaled(
    history: PhaseHistory, rotation: Rotation, window: Window, oversample: float
) -> tuple[str, str, Formed]:
    plain = range_doppler(history, window=window, oversample=oversample)
    plain = replace(plain, notes=rotation.notes)
    if history.pulses < FEWEST_PULSES:
        return "range-doppler", "there are too few pulses to show how the target turns", plain
    if rotation.box is None:
        return "range-doppler", "no echo stands out to show how the target turns", plain
    yardstick = Yardstick.of(plain.image)

    def unturned() -> tuple[Quality, Formed, Quality]:
        instant = stft(history, window=window, oversample=oversample)
        return yardstick.quality(plain.image), instant, yardstick.quality(instant.image)

    with ThreadPoolExecutor(1) as second_core:
        others = second_core.submit(unturned)
        turned = polar(history, window=window, oversample=oversample, rotation=rotation)
        of_turned = yardstick.quality(turned.image)
    of_best, instant, of_instant = others.result()
    best = "range-doppler", "no model of the turn sharpens the image", plain
    if _contrast_nats(of_turned) > _contrast_nats(of_best) + _WORTH_FITTING:
        best, of_best = ("polar", "following the turn sharpens the image", turned), of_turned
    # Contrast is content with a few sharp points; entropy asks that all be sharp.
    if of_instant.entropy < of_best.entropy - _WORTH_FITTING:
        reason = "no rigid turn fits the whole dwell, and its middle is sharper"
        return "stft", reason, replace(instant, notes=rotation.notes)
    return best


def _contrast_nats(quality: Quality) -> float:
    return float(np.log1p(quality.contrast**2))


def _curved(history: PhaseHistory, rotation: Rotation) -> bool:
    """Whether plane waves could misplace a scatterer by a quarter of a cell."""
    distance_m = history.reference_range_m if rotation.pivot_m is None else rotation.pivot_m
    if not is_placed(history, distance_m):
        return False
    if rotation.box is None:
        return True
    metres_per_hz = history.wavelength_m / (2 * rotation.rate_rad_s)
    size_m = max(rotation.box.range_m.width, rotation.box.doppler_hz.width * metres_per_hz)
    cell_m = min(history.range_cell_m, metres_per_hz / float(np.ptp(rotation.clock_s)))
    return bool(size_m**2 / (8 * distance_m) > cell_m / 4)
