"""What is worth looking at in an image or a phase history: decibels, cropped, with their axes."""

import math
from dataclasses import dataclass, replace

import numpy as np

from processing import (
    Image,
    PhaseHistory,
    max_pool,
    noise_floor,
    peak_db,
    range_profiles,
    relative_power,
)

from .._store import Floats, Profiles
from ._framing import target_box

MOST_PIXELS_A_SIDE = 1024
# A scene that fills a large image has most of its detail far below its few bright reflectors.
_LEAST_DB, _TARGET_DB, _SCENE_DB = 12, 40, 55
_PROFILES_SHAPE = (256, 640)


@dataclass(frozen=True, eq=False)
class View:
    """Power for display.

    Attributes:
        decibels: [row, range], relative to `peak_db`.
        rows: The value of each row, in the quantity that `row_label` names.
        dynamic_range_db: How far below the peak there is more to see than noise.
    """

    decibels: Floats
    range_m: Floats
    rows: Floats
    row_label: str
    peak_db: float
    dynamic_range_db: float
    in_metres: bool = False
    range_label: str = "Range (m)"


def image_view(image: Image, *, crop: bool = True) -> View:
    """The image about its target, in at most `MOST_PIXELS_A_SIDE` pixels either way."""
    power = relative_power(image.pixels)
    rows, columns = target_box(power) if crop else (slice(None), slice(None))
    across = image.doppler_hz if image.cross_range_m is None else image.cross_range_m
    shown = power[rows, columns]
    scene = shown.size > 0.4 * power.size and min(shown.shape) > 512
    span_db = dynamic_range(power, -2, _SCENE_DB) if scene else dynamic_range(power)
    shown, across = max_pool(shown, across[rows], 0, MOST_PIXELS_A_SIDE)
    shown, range_m = max_pool(shown, image.range_m[columns], 1, MOST_PIXELS_A_SIDE)
    in_metres = image.cross_range_m is not None
    label = "Cross-range (m)" if in_metres else "Doppler (Hz)"
    return View(decibels(shown), range_m, across, label, peak_db(image.pixels), span_db, in_metres)


def thinned(view: View, rows: float, columns: float) -> View:
    """The view in at most so many pixels, as a screen or a page would blur a point away."""
    shown, across = max_pool(view.decibels, view.rows, 0, max(int(rows), 2))
    shown, range_m = max_pool(shown, view.range_m, 1, max(int(columns), 2))
    return replace(view, decibels=shown, rows=across, range_m=range_m)


def profiles_of(history: PhaseHistory, start_s: float, centre_m: float | None = None) -> Profiles:
    """Range profiles at even times from `start_s`.

    Ranges repeat, so the window can be turned round to put `centre_m` in its middle.
    """
    elapsed_s = history.times_s - history.times_s[0]
    slots = round(elapsed_s[-1] / history.pulse_interval_s) + 1
    wanted_s = np.linspace(0, elapsed_s[-1], min(slots, _PROFILES_SHAPE[0]))
    nearest = np.rint(np.interp(wanted_s, elapsed_s, np.arange(history.pulses))).astype(int)
    few = replace(history, samples=history.samples[nearest], times_s=wanted_s, angles_rad=None)
    profiles, range_m = range_profiles(few)
    if centre_m is not None:
        step_m = range_m[1] - range_m[0]
        turn = round((centre_m - history.reference_range_m) / step_m)
        profiles, range_m = np.roll(profiles, -turn, 1), range_m + turn * step_m
    power, range_m = max_pool(relative_power(profiles), range_m, 1, _PROFILES_SHAPE[1])
    power[np.abs(elapsed_s[nearest] - wanted_s) > 0.75 * history.pulse_interval_s] = np.nan
    power_db = (decibels(power) + peak_db(profiles)).astype(np.float32)
    angle_deg = None
    if history.angles_rad is not None:
        angle_deg = np.degrees(np.interp(wanted_s, elapsed_s, history.angles_rad))
    return Profiles(power_db, start_s + wanted_s, range_m, angle_deg)


def profiles_view(profiles: Profiles) -> View:
    top_db = float(np.nanmax(profiles.power_db))
    shown = profiles.power_db - top_db
    # Profiles show a target best with the noise faintly visible beneath it.
    span_db = dynamic_range(10 ** (shown[~np.isnan(shown[:, 0])] / 10), above_noise_db=-3)
    view = View(shown, profiles.range_m, profiles.time_s, "Time (s)", top_db, span_db)
    if (angle_deg := profiles.angle_deg) is None:
        return view
    # A scan's times are nominal. Its angles take their place, if they make an even axis.
    even_deg = np.linspace(angle_deg[0], angle_deg[-1], len(angle_deg))
    if np.abs(angle_deg - even_deg).max() >= 0.01 * np.ptp(even_deg):
        return view
    order = np.argsort(even_deg)
    return replace(view, decibels=shown[order], rows=even_deg[order], row_label="Angle (deg)")


def decibels(power: Floats) -> Floats:
    return 10 * np.log10(np.maximum(power, 1e-12))


def dynamic_range(power: Floats, above_noise_db: float = 5, most_db: float = _TARGET_DB) -> float:
    """Decibels from a peak of 1 down to just above the noise, within what the eye can use."""
    clear_db = -10 * math.log10(noise_floor(power)) - above_noise_db
    return float(round(np.clip(clear_db, _LEAST_DB, most_db)))
